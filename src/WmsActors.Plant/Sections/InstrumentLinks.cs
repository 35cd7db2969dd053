using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using WmsActors.Formats.Text;
using WmsActors.Plant.Model;
using WmsActors.Plant.Toml;

namespace WmsActors.Plant.Sections;

/// <summary>The keys that say where an instrument is. No two instruments of a plant may be in one place.</summary>
internal sealed partial class InstrumentLinks
{
    private readonly Dictionary<string, int> _lineOfPlace = new(StringComparer.OrdinalIgnoreCase);

    /// <param name="node">The node that the station is pinned to, since each has a loopback of its own.</param>
    public InstrumentLink Read(Section section, int usualPort, string? node)
    {
        var link = new InstrumentLink("", usualPort);
        if (section.Text(section.Required("address")) is { } address)
        {
            if (Parse(address, usualPort) is { } parsed)
            {
                link = parsed;
                Claim(section, "address", link.Address, link.IsLoopback ? node : null);
            }
            else
            {
                section.Refuse("address", $"address is {Wording.Quoted(address)}. It must be a host name or an IP address, "
                    + $"with a port unless that is {usualPort}: \"192.0.2.7\" or \"192.0.2.7:{usualPort}\".");
            }
        }

        return link with
        {
            Timeout = section.Number("timeout_s", new(0.05, 30)) is { } seconds ? TimeSpan.FromSeconds(seconds) : link.Timeout,
            Serial = section.Name("serial"),
        };
    }

    /// <summary>The name of a card in NI's software.</summary>
    public string ReadResource(Section section, string? node)
    {
        if (section.Text(section.Required("resource")) is not { } resource)
            return "";
        if (ResourceName().IsMatch(resource))
            Claim(section, "resource", resource, node);
        else
            section.Refuse(
                "resource", $"resource is {Wording.Quoted(resource)}. It must be one card's name, such as \"PXI1Slot2\".");
        return resource;
    }

    private static InstrumentLink? Parse(string address, int usualPort)
    {
        var match = HostAndPort().Match(address);
        var host = match.Groups["host"].Value;
        var port = match.Groups["port"].Success ? int.Parse(match.Groups["port"].Value, CultureInfo.InvariantCulture) : usualPort;
        return match.Success && Uri.CheckHostName(host) != UriHostNameType.Unknown && port is > 0 and <= IPEndPoint.MaxPort
            ? new(host, port)
            : null;
    }

    private void Claim(Section section, string key, string place, string? node)
    {
        if (!_lineOfPlace.TryAdd($"{place} {node}", section.LineOf(key)))
            section.Refuse(key, $"the instrument on line {_lineOfPlace[$"{place} {node}"]} is already at {place}. "
                + "An instrument serves one station, and a controller one laser.");
    }

    [GeneratedRegex(@"\A(?:\[(?<host>[0-9A-Fa-f:.]{2,45})\]|(?<host>[A-Za-z0-9_.-]{1,253}))(?::(?<port>[0-9]{1,5}))?\z")]
    private static partial Regex HostAndPort();

    [GeneratedRegex(@"\A[A-Za-z0-9_:.-]{1,64}\z")]
    private static partial Regex ResourceName();
}
