using System.Net;
using System.Net.ServerSentEvents;
using System.Net.Sockets;
using System.Reflection;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OpenTelemetry.Metrics;
using WmsActors.ControlRoom;
using WmsActors.ControlRoom.Api;
using WmsActors.ControlRoom.Metrics;
using WmsActors.Pipeline;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Clients.Tests.Http;

/// <summary>The metrics, the stream and the limits over a board of 1,000 paths, whose results and clock the test sets.</summary>
public sealed class FedWebTests : IAsyncLifetime, IDisposable
{
    private const int Paths = 1000;

    private static readonly HttpLimits Limits =
        new() { Streams = 1, Queries = 1, WaitingQueries = 0, WriteTimeout = TimeSpan.FromMilliseconds(200) };

    private readonly FedBoard _fed = new(Enumerable.Range(0, Paths).Select(index => FedBoard.Path($"p{index}")));
    private readonly HttpClient _client = new();
    private readonly QueryGate _gate = new(Limits, TimeProvider.System);
    private readonly TaskCompletionSource _queryStarted = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly PlantMeter _meter;
    private readonly WebApplication _app;

    public FedWebTests()
    {
        _meter = new(_fed.Board, new(new("test", _fed.Clock, _fed), _fed.Board));
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        builder.Services.AddSingleton<IHostLifetime, OwnedLifetime>().AddRoutingCore().AddOpenTelemetry().WithMetrics(
            metrics => _meter.AddTo(metrics.AddPrometheusExporter(
                scrapes => scrapes.ScrapeResponseCacheDurationMilliseconds = 0)));
        _app = builder.Build();
        _app.Use(new Problems(_fed).InvokeAsync);
        _app.MapPrometheusScrapingEndpoint();
        new EventStream(_fed.Board, Limits, TimeProvider.System, _app.Lifetime.ApplicationStopping).Map(_app);
        _app.MapGet("/endless", (HttpContext context, CancellationToken cancellation) =>
        {
            _queryStarted.TrySetResult();
            return Task.Delay(context.Request.Query.ContainsKey("not") ? 0 : Timeout.Infinite, cancellation);
        }).AddEndpointFilter(_gate);
    }

    public async Task InitializeAsync()
    {
        await _app.StartAsync();
        _client.BaseAddress = new(_app.Urls.Single());
        for (var index = 0; index < Paths; index++)
            _fed.Commit($"p{index}", FedBoard.Measured(1));
    }

    public async Task DisposeAsync()
    {
        await _app.StopAsync();
        await _app.DisposeAsync();
    }

    public void Dispose()
    {
        _client.Dispose();
        _gate.Dispose();
        _meter.Dispose();
    }

    [Fact]
    public async Task Every_path_has_its_metrics_and_a_value_has_no_sample_once_it_is_invalid_or_stale()
    {
        Assert.Equal(Enumerable.Repeat("1000.25", Paths), await SamplesAsync("wms_temperature_kelvin{"));
        Assert.Equal(5 * Paths, (await SamplesAsync("wms_status{")).Length);

        _fed.Commit("p0", FedBoard.Measured(2, FedBoard.Good with { Status = ResultStatus.Check }));
        Assert.Equal(Paths - 1, (await SamplesAsync("wms_mole_fraction_ratio{")).Length);

        _fed.Clock.Pass(10);
        Assert.Empty(await SamplesAsync("wms_temperature_kelvin{"));
        Assert.Empty(await SamplesAsync("wms_transmission_ratio{"));
        Assert.Equal(Enumerable.Repeat("1", Paths), await SamplesAsync("status=\"failure\""));
    }

    [Fact]
    public async Task A_path_that_goes_stale_is_announced_as_a_failure_without_values()
    {
        await using var stream = await _client.GetStreamAsync("api/stream?path=p7");

        _fed.Clock.Pass(10);

        var item = await SseParser.Create(stream).EnumerateAsync().FirstAsync().AsTask().WaitAsync(Waiting.Patience);
        var path = JsonElement.Parse(item.Data);
        Assert.Equal(("stale", "failure", 10), (item.EventType, path.Text("status"), path.Number("age_s")));
        Assert.Equal([null, null, null],
            [path.Number("temperature_k"), path.GetProperty("mole_fraction").Number("H2O"),
                path.Items("lasers")[0].Number("transmission")]);
    }

    [Fact]
    public async Task A_client_that_never_reads_holds_up_no_commit_and_loses_its_stream()
    {
        using var stuck = new TcpClient { ReceiveBufferSize = 1024 };
        await stuck.ConnectAsync(IPAddress.Loopback, _client.BaseAddress!.Port);
        await stuck.GetStream().WriteAsync("GET /api/stream HTTP/1.1\r\nHost: localhost\r\n\r\n"u8.ToArray());
        Assert.NotEqual(0, await stuck.GetStream().ReadAsync(new byte[1]));

        var sequence = 1;
        await Waiting.UntilAsync(async () =>
        {
            sequence++;
            for (var index = 0; index < Paths; index++)
                _fed.Commit($"p{index}", FedBoard.Measured(sequence));
            using var next = await _client.GetAsync("api/stream", HttpCompletionOption.ResponseHeadersRead);
            return next.IsSuccessStatusCode;
        });

        Assert.All(_fed.Board.Paths(), path => Assert.Equal(sequence, path.Counter));
    }

    [Fact]
    public async Task A_query_past_the_limit_is_refused_and_one_whose_client_goes_gives_up_its_turn()
    {
        using var leaving = new CancellationTokenSource();
        var first = _client.GetAsync("endless", leaving.Token);
        await _queryStarted.Task.WaitAsync(Waiting.Patience);

        await _client.GetAsync("endless?not").RefusedAsync(HttpStatusCode.TooManyRequests, "limit");
        await leaving.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => first);
        await Waiting.UntilAsync(async () => (await _client.GetAsync("endless?not")).IsSuccessStatusCode);
    }

    [Fact]
    public void The_page_explains_every_reason()
    {
        using var script = new StreamReader(typeof(WebServer).Assembly.GetManifestResourceStream("page/reasons.js")!);
        var text = script.ReadToEnd();

        Assert.All(typeof(Reasons).GetFields(BindingFlags.Public | BindingFlags.Static),
            code => Assert.Contains($"\n  {code.GetValue(null)}: [", text, StringComparison.Ordinal));
    }

    private async Task<string[]> SamplesAsync(string fragment) =>
    [
        .. (await _client.GetStringAsync("metrics")).Split('\n').Where(line => line.Contains(fragment, StringComparison.Ordinal))
            .Select(line => line.Split("} ")[1].Split(' ')[0]),
    ];
}
