namespace WmsActors.Cluster.Tests.Support;

/// <summary>
/// A network namespace for each host, on a bridge in the database's. Nothing in it can reach the machine's own network.
/// </summary>
internal sealed class TestNetwork : IAsyncDisposable
{
    public const string Hub = "db";

    private static readonly string[] Hosts = [Hub, "a", "b", "c", "stranger"];

    private readonly string _prefix = $"wms-{Guid.NewGuid():N}"[..12];
    private readonly List<string> _made = [];

    public static string AddressOf(string host) => $"10.77.0.{Array.IndexOf(Hosts, host) + 1}";

    public async Task CreateAsync()
    {
        foreach (var host in Hosts)
        {
            await Shell.RunAsync("ip", "netns", "add", NameOf(host));
            _made.Add(host);
            if (host == Hub)
            {
                await IpAsync(Hub, "link add lan type bridge");
            }
            else
            {
                await IpAsync(Hub, $"link add to-{host} type veth peer name lan netns {NameOf(host)}");
                await IpAsync(Hub, $"link set to-{host} master lan up");
            }

            await IpAsync(host, $"address add {AddressOf(host)}/24 dev lan");
            await IpAsync(host, "link set lan up");
            await IpAsync(host, "link set lo up");
        }
    }

    /// <summary>The command line that runs this command on that host, in the same process.</summary>
    /// <remarks>It goes before other work on this machine, since a real host has its processors to itself.</remarks>
    public string[] On(string host, params string[] command) =>
        ["nice", "-n", "-10", "ip", "netns", "exec", NameOf(host), .. command];

    /// <summary>
    /// Loses every packet between the host and the others without telling either, by giving each a wrong hardware address.
    /// </summary>
    public Task CutAsync(string host, IEnumerable<string> others) =>
        BothWaysAsync(host, others, peer => $"neighbour replace {peer} lladdr 02:00:00:00:00:99 dev lan nud permanent");

    public Task HealAsync(string host, IEnumerable<string> others) =>
        BothWaysAsync(host, others, peer => $"neighbour delete {peer} dev lan");

    public async ValueTask DisposeAsync()
    {
        foreach (var host in _made)
            await Shell.RunAsync("ip", "netns", "delete", NameOf(host));
    }

    private Task BothWaysAsync(string host, IEnumerable<string> others, Func<string, string> command) =>
        Task.WhenAll(others.SelectMany(
            other => new[] { IpAsync(host, command(AddressOf(other))), IpAsync(other, command(AddressOf(host))) }));

    private Task IpAsync(string host, string command) => Shell.RunAsync(["ip", "-n", NameOf(host), .. command.Split(' ')]);

    private string NameOf(string host) => $"{_prefix}-{host}";
}
