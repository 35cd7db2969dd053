using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using WmsActors.ControlRoom.Access;
using WmsActors.ControlRoom.Api;
using WmsActors.ControlRoom.Metrics;
using WmsActors.ControlRoom.Page;
using WmsActors.Formats;
using WmsActors.Pipeline;

namespace WmsActors.ControlRoom;

/// <summary>
/// A node's page, API and metrics. It only reads the node's boards and journal, so no client can hold up a path.
/// </summary>
public sealed class WebServer : IAsyncDisposable
{
    private readonly string _dataDirectory;
    private readonly List<IDisposable> _parts = [];
    private readonly Task<WebApplication?> _app;

    internal WebServer(HttpPort port, PlantNode node, string dataDirectory, ILogger log, HttpLimits limits)
    {
        (_dataDirectory, Address) = (dataDirectory, port.Url.GetLeftPart(UriPartial.Authority));

        // A full disk must not keep a node from delivering its backlog, nor from showing it.
        var token = port.Token;
        TryFiles(() => token ??= AccessToken.OfFolder(dataDirectory), log.NoToken);
        token ??= AccessToken.Generate("no file");
        var endpoint = new NodeEndpoint(port.LocalUrl, token.Value, port.Certificate?.Sha256);
        TryFiles(() => endpoint.Publish(dataDirectory), log.EndpointUnpublished);

        if (port.HasMoved)
            log.DefaultPortTaken(port.EndPoint.Port);
        if (port is { IsLoopback: false, Certificate: null })
            log.TokenInClear();
        log.Serving(Address, token.Source);

        // The socket listens already, so neither clients nor results wait for this.
        _app = Task.Run(() => ServeAsync(port, node, token, log, limits));
    }

    public string Address { get; }

    /// <summary>Serves on the port, says where, and leaves that in the data folder. Stop it before the node.</summary>
    public static WebServer Start(HttpPort port, PlantNode node, string dataDirectory, ILogger log) =>
        new(port, node, dataDirectory, log, new());

    /// <summary>Takes the address out of the data folder, also one that a killed node has left.</summary>
    public static void Withdraw(string dataDirectory) => TryFiles(() => NodeEndpoint.Withdraw(dataDirectory), _ => { });

    public async ValueTask DisposeAsync()
    {
        Withdraw(_dataDirectory);
        if (await _app is { } app)
        {
            await app.StopAsync();
            await app.DisposeAsync();
        }

        _parts.ForEach(part => part.Dispose());
    }

    private static void TryFiles(Action action, Action<string> failed)
    {
        try
        {
            action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InputException)
        {
            failed(error.Message);
        }
    }

    private static void Configure(KestrelServerOptions kestrel, HttpPort port, HttpLimits limits)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxConcurrentConnections = limits.Connections;
        kestrel.Limits.MaxRequestBodySize = HttpLimits.RequestBodyBytes;
        kestrel.Limits.RequestHeadersTimeout = HttpLimits.HeadersTimeout;
        kestrel.Limits.KeepAliveTimeout = HttpLimits.IdleTimeout;
        kestrel.Listen(port.EndPoint, listen =>
        {
            // One request at a time on a connection, so that the limit on connections also bounds requests.
            listen.Protocols = HttpProtocols.Http1;
            if (port.Certificate is { } certificate)
                listen.UseHttps(new HttpsConnectionAdapterOptions
                {
                    ServerCertificate = certificate.Own,
                    ServerCertificateChain = certificate.Chain,
                });
        });
    }

    private static void AddServices(IServiceCollection services, PlantMeter meter, string nodeName)
    {
        services.AddSingleton<IHostLifetime, OwnedLifetime>();
        services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(1));
        services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        services.AddRoutingCore().AddOpenApi(ApiDocument.Configure);
        services.ConfigureHttpJsonOptions(options =>
        {
            var json = options.SerializerOptions;
            (json.PropertyNamingPolicy, json.NumberHandling) = (JsonNamingPolicy.SnakeCaseLower, JsonNumberHandling.Strict);
            (json.RespectNullableAnnotations, json.RespectRequiredConstructorParameters) = (true, true);
        });
        services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService("wms", null, PlantRoutes.Version, false, nodeName))
            .WithMetrics(metrics => meter.AddTo(metrics.AddPrometheusExporter()));
    }

    private async Task<WebApplication?> ServeAsync(
        HttpPort port, PlantNode node, AccessToken token, ILogger log, HttpLimits limits)
    {
        try
        {
            // Empty, so that no variable or stray settings file can add an address.
            var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
            builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Configure(kestrel, port, limits))
                .UseSockets(sockets => sockets.CreateBoundListenSocket = _ => port.Socket);
            AddServices(builder.Services, Own(new PlantMeter(node.Board, node.Status)), node.Status.NodeName);

            var app = builder.Build();
            app.Use(new Problems(log).InvokeAsync);
            app.UseRouting();
            app.Use(new AccessGuard(token, port.IsLoopback).InvokeAsync);
            MapRoutes(app, node, limits, TimeProvider.System);
            await app.StartAsync();
            return app;
        }
        catch (Exception error)
        {
            log.NotServing(error);
            port.Socket.Dispose();
            return null;
        }
    }

    private void MapRoutes(WebApplication app, PlantNode node, HttpLimits limits, TimeProvider time)
    {
        var api = app.MapGroup("").WithTags("wms");
        PathRoutes.Map(api, node);
        PlantRoutes.Map(api, node);
        StationRoutes.Map(api, node);
        new EventStream(node.Board, limits, time, app.Lifetime.ApplicationStopping).Map(api);
        new JournalRoutes(node, limits, time).Map(api.MapGroup("").AddEndpointFilter(Own(new QueryGate(limits, time))));

        // A gate of their own, so that long downloads leave them live. With one turn, they never take a second processor.
        var computed = api.MapGroup("").AddEndpointFilter(Own(new QueryGate(limits with { Queries = 1 }, time)));
        new HarmonicsRoute(node).Map(computed);
        new MapRoute(node.Board, time).Map(computed);

        PageRoutes.Map(app, Own(new RecentValues(node.Board, time)));
        app.MapPrometheusScrapingEndpoint();
        app.MapOpenApi("/openapi.json");
    }

    private T Own<T>(T part)
        where T : IDisposable
    {
        _parts.Add(part);
        return part;
    }
}
