using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using Microsoft.Extensions.Logging.Abstractions;
using WmsActors.ControlRoom;
using WmsActors.ControlRoom.Access;
using WmsActors.Pipeline;
using WmsActors.Plant;

namespace WmsActors.Clients.Tests.Http;

/// <summary>
/// One node of the <see cref="TestPlant"/> in the tests' process, with a web server on a port that the system picks.
/// </summary>
public sealed class ServedPlant : IAsyncLifetime, IDisposable
{
    private readonly TempFolder _folder = new();

    internal PlantNode Node { get; private set; } = null!;

    internal Served Server { get; private set; } = null!;

    internal string Data => _folder.PathOf("data");

    public async Task InitializeAsync()
    {
        var plant = PlantFile.Load(TestPlant.Write(_folder));
        Node = await PlantNode.StartAsync(plant, new(Data, "test"), NullLoggerProvider.Instance, CancellationToken.None);
        Server = new(Node);
        await Waiting.UntilAsync(() => Node.Board.Paths().All(path => path is { Counter: >= 3, IsStale: false }));
    }

    public async Task DisposeAsync()
    {
        await Server.DisposeAsync();
        await Node.DisposeAsync();
    }

    public void Dispose() => _folder.Dispose();
}

[CollectionDefinition(nameof(ServedPlant))]
public sealed class SharesServedPlant : ICollectionFixture<ServedPlant>;

/// <summary>A web server over a node, with a data folder of its own.</summary>
internal sealed class Served : IAsyncDisposable
{
    private readonly HttpPort _port;
    private readonly WebServer _server;

    public Served(PlantNode node, HttpOptions? options = null, HttpLimits? limits = null, HttpPort? port = null)
    {
        _port = port ?? HttpPort.Open(options ?? new() { Url = "http://127.0.0.1:0" });
        _server = new(_port, node, Folder.Root, Log, limits ?? new());
        Endpoint = NodeEndpoint.Find(Folder.Root);
        (Operator, Anyone) = (Endpoint.CreateClient(), Endpoint.CreateClient());
        Anyone.DefaultRequestHeaders.Authorization = null;
    }

    public TempFolder Folder { get; } = new();

    public FedBoard Log { get; } = new();

    public NodeEndpoint Endpoint { get; }

    /// <summary>With the token.</summary>
    public HttpClient Operator { get; }

    public HttpClient Anyone { get; }

    public Task<JsonElement> GetAsync(string route) => Anyone.GetFromJsonAsync<JsonElement>(route);

    public async ValueTask DisposeAsync()
    {
        Operator.Dispose();
        Anyone.Dispose();
        await _server.DisposeAsync();
        Assert.Throws<Formats.InputException>(() => NodeEndpoint.Find(Folder.Root));
        _port.Dispose();
        Folder.Dispose();
        Assert.False(Log.Said(Endpoint.Token), "The token was logged.");
        Assert.DoesNotContain(Log.Logged, line => line.Contains("   at ", StringComparison.Ordinal));
    }
}

internal static class Answers
{
    public static string Escaped(this string name) => Uri.EscapeDataString(name);

    public static string? Text(this JsonElement json, string name) => json.GetProperty(name).GetString();

    public static double? Number(this JsonElement json, string name) =>
        json.GetProperty(name) is { ValueKind: not JsonValueKind.Null } value ? value.GetDouble() : null;

    public static JsonElement[] Items(this JsonElement json, string? name = null) =>
        [.. (name is null ? json : json.GetProperty(name)).EnumerateArray()];

    /// <summary>Asserts problem details of this status, whose detail has this in it.</summary>
    public static async Task RefusedAsync(this Task<HttpResponseMessage> request, HttpStatusCode status, string cause)
    {
        using var response = await request;
        Assert.Equal(
            (status, "application/problem+json"), (response.StatusCode, response.Content.Headers.ContentType?.MediaType));
        Assert.Contains(
            cause, (await response.Content.ReadFromJsonAsync<JsonElement>()).Text("detail"), StringComparison.Ordinal);
    }
}
