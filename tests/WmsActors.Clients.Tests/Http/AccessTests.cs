using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using WmsActors.ControlRoom;
using WmsActors.ControlRoom.Access;
using WmsActors.Formats;

namespace WmsActors.Clients.Tests.Http;

[Collection(nameof(ServedPlant))]
public sealed class AccessTests(ServedPlant plant)
{
    private const string Token = "a-token-for-this-test";

    private Served Server => plant.Server;

    [Fact]
    public async Task Every_change_in_the_API_needs_the_token_on_loopback_too()
    {
        var changes = (await Server.GetAsync("openapi.json")).GetProperty("paths").EnumerateObject()
            .SelectMany(route => route.Value.EnumerateObject(), (route, method) => (Route: route.Name, Method: method.Name))
            .Where(operation => operation.Method != "get").ToList();

        Assert.InRange(changes.Count, 2, 100);
        foreach (var (route, method) in changes)
        {
            await SendAsync(Server.Anyone, method, route).RefusedAsync(HttpStatusCode.Unauthorized, "needs the node's token");
            await SendAsync(Server.Anyone, method, route, "Authorization", $"Bearer {Server.Endpoint.Token[..^1]}")
                .RefusedAsync(HttpStatusCode.Unauthorized, "not this node's token");
        }
    }

    [Theory]
    [InlineData("Host", "rebound.example")]
    [InlineData("Host", "127.0.0.1.example")]
    [InlineData("X-Forwarded-For", "192.0.2.1")]
    public async Task Under_another_name_or_through_a_proxy_reading_needs_the_token(string header, string value)
    {
        await SendAsync(Server.Anyone, "GET", "api/paths", header, value).RefusedAsync(HttpStatusCode.Unauthorized, "token");

        Assert.Equal(HttpStatusCode.OK, (await SendAsync(Server.Operator, "GET", "api/paths", header, value)).StatusCode);
    }

    [Theory]
    [InlineData("Origin", "http://other.example")]
    [InlineData("Origin", "http://127.0.0.1:1")]
    [InlineData("Origin", "null")]
    [InlineData("Sec-Fetch-Site", "cross-site")]
    [InlineData("Sec-Fetch-Site", "same-site")]
    public async Task Another_sites_page_is_refused_even_with_the_token(string header, string value)
    {
        foreach (var (method, route) in new[] { ("PUT", "api/pressure"), ("OPTIONS", "api/pressure"), ("GET", "api/stream") })
            await SendAsync(Server.Operator, method, route, header, value).RefusedAsync(HttpStatusCode.Forbidden, "Other sites");
    }

    [Fact]
    public async Task The_page_cannot_be_framed_and_runs_only_its_own_files()
    {
        using var page = await Server.Anyone.GetAsync("/");
        var policy = Assert.Single(page.Headers.GetValues("Content-Security-Policy"));

        Assert.Equal("text/html", page.Content.Headers.ContentType?.MediaType);
        Assert.Contains("default-src 'none'; script-src 'self';", policy, StringComparison.Ordinal);
        Assert.Contains("frame-ancestors 'none'", policy, StringComparison.Ordinal);
        Assert.DoesNotContain("unsafe", policy, StringComparison.Ordinal);
        Assert.Contains("Apache License", await Server.Anyone.GetStringAsync("page/lib/echarts.js"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Beyond_loopback_only_the_probes_and_the_pages_files_are_open_and_TLS_works()
    {
        using var tls = new TempFolder();
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest("CN=test", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        tls.Write("tls.crt", certificate.ExportCertificatePem());
        tls.Write("tls.key", key.ExportPkcs8PrivateKeyPem());

        // As Notepad saves it.
        var tokenFile = tls.Write("token", [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(Token + "\r\n")]);
        await using var wide = new Served(
            plant.Node, new() { Url = "https://0.0.0.0:0", TlsDirectory = tls.Root, TokenFile = tokenFile });

        Assert.Equal(("https", Token), (wide.Endpoint.Url.Scheme, wide.Endpoint.Token));
        foreach (var route in new[] { "api/paths", "api/stream", "metrics", "page/recent", "openapi.json" })
            await wide.Anyone.GetAsync(route).RefusedAsync(HttpStatusCode.Unauthorized, "Beyond loopback");
        foreach (var route in new[] { "healthz", "/", "page/main.js" })
            Assert.NotEmpty(await wide.Anyone.GetStringAsync(route));
        Assert.NotEqual(HttpStatusCode.Unauthorized, (await wide.Anyone.GetAsync("readyz")).StatusCode);
        Assert.Contains("wms_status", await wide.Operator.GetStringAsync("metrics"), StringComparison.Ordinal);

        using var misled = (wide.Endpoint with { CertificateSha256 = "another" }).CreateClient();
        await Assert.ThrowsAsync<HttpRequestException>(() => misled.GetAsync("healthz"));
    }

    [Fact]
    public void A_generated_token_is_kept_and_only_its_owner_can_read_it()
    {
        Assert.Equal(Server.Endpoint.Token, AccessToken.OfFolder(Server.Folder.Root).Value);
        Assert.True(Server.Log.Said(Server.Folder.PathOf("http-token")));
        foreach (var file in Directory.GetFiles(Server.Folder.Root))
        {
            if (!OperatingSystem.IsWindows())
                Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(file));
        }
    }

    [Fact]
    public void A_busy_port_is_refused_if_it_was_asked_for_and_else_given_up_for_a_free_one()
    {
        var busy = Server.Endpoint.Url.ToString();

        var refusal = Assert.Throws<InputException>(() => HttpPort.Open(new() { Url = busy }));
        using var moved = HttpPort.Open(new(), defaultUrl: busy);

        Assert.Contains("Give a free port", refusal.Message, StringComparison.Ordinal);
        Assert.True(moved.HasMoved);
        Assert.NotEqual(Server.Endpoint.Url.Port, moved.Url.Port);
    }

    [Fact]
    public void A_token_that_is_too_short_is_refused_without_being_shown()
    {
        var refusal = Assert.Throws<InputException>(() => HttpPort.Open(new() { Url = "http://127.0.0.1:0", Token = "secret" }));

        Assert.StartsWith("WMS_HTTP_TOKEN must hold", refusal.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("secret", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_body_must_be_small_and_JSON()
    {
        await Server.Operator.PutAsJsonAsync("api/pressure", new { path = new string('x', 5000) })
            .RefusedAsync(HttpStatusCode.RequestEntityTooLarge, "4096 bytes");
        await Server.Operator.PutAsync("api/pressure", new StringContent("{}"))
            .RefusedAsync(HttpStatusCode.UnsupportedMediaType, "application/json");
    }

    [Fact]
    public async Task Streams_and_connections_past_their_limits_are_refused_until_one_is_free()
    {
        await using var small = new Served(plant.Node, limits: new() { Streams = 1, Connections = 3 });
        var first = await small.Anyone.GetAsync("api/stream?every=250ms", HttpCompletionOption.ResponseHeadersRead);

        await small.Anyone.GetAsync("api/stream").RefusedAsync(HttpStatusCode.TooManyRequests, "limit");
        using (var third = new TcpClient("127.0.0.1", small.Endpoint.Url.Port))
        {
            await third.GetStream().WriteAsync("GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n"u8.ToArray());
            Assert.NotEqual(0, await third.GetStream().ReadAsync(new byte[1]));
            await Assert.ThrowsAsync<HttpRequestException>(() => small.Operator.GetAsync("healthz"));
        }

        first.Dispose();
        await Waiting.UntilAsync(async () =>
        {
            using var next = await small.Anyone.GetAsync("api/stream", HttpCompletionOption.ResponseHeadersRead);
            return next.IsSuccessStatusCode;
        });
    }

    private static async Task<HttpResponseMessage> SendAsync(
        HttpClient client, string method, string route, string header = "Accept", string value = "*/*")
    {
        using var request = new HttpRequestMessage(HttpMethod.Parse(method), route) { Content = JsonContent.Create(new { }) };
        request.Headers.TryAddWithoutValidation(header, value);
        return await client.SendAsync(request);
    }
}
