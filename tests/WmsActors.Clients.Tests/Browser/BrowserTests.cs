using System.Collections.Concurrent;
using System.Globalization;
using PuppeteerSharp;
using WmsActors.Clients.Tests.Http;
using WmsActors.ControlRoom.Access;

namespace WmsActors.Clients.Tests.Browser;

/// <summary>A test in the Chromium that is on PATH. It runs only when asked.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() => Skip = Environment.GetEnvironmentVariable("WMS_BROWSER_TESTS") is null or ""
        ? "WMS_BROWSER_TESTS is not set; see docs/control-room.md."
        : null;
}

/// <summary>Each test has a tab of its own, and fails if that logs an error, opens a dialog or asks another origin.</summary>
public sealed class BrowserTests(BrowsedPlant plant) : IClassFixture<BrowsedPlant>, IAsyncLifetime
{
    private const string SoundRow = "tbody tr:has(a[href*='roof'])", BlockedRow = "tbody tr:has(a[href*='flue'])";

    private readonly ConcurrentQueue<string> _complaints = new();
    private IBrowserContext _context = null!;
    private IPage _page = null!;
    private bool _expectsFailedRequests;

    public async Task InitializeAsync()
    {
        _context = await (await plant.StartAsync()).CreateBrowserContextAsync();
        _page = await _context.NewPageAsync();
        _page.PageError += (_, error) => _complaints.Enqueue(error.Message);
        _page.Dialog += (_, dialog) => _complaints.Enqueue($"A dialog: {dialog.Dialog.Message}");
        _page.Console += (_, logged) =>
        {
            if (logged.Message.Type is ConsoleType.Error or ConsoleType.Warning
                && !(_expectsFailedRequests
                    && logged.Message.Text.StartsWith("Failed to load resource", StringComparison.Ordinal)))
                _complaints.Enqueue(logged.Message.Text);
        };
        _page.Request += (_, sent) =>
        {
            if (!sent.Request.Url.StartsWith($"{plant.Address}/", StringComparison.Ordinal)
                && !sent.Request.Url.StartsWith("data:", StringComparison.Ordinal))
                _complaints.Enqueue($"A request for {sent.Request.Url}");
        };
    }

    public async Task DisposeAsync()
    {
        await _context.CloseAsync();
        Assert.Empty(_complaints);
    }

    [BrowserFact]
    public async Task Values_appear_and_change_in_kelvin_or_Celsius_and_are_said_to_be_simulated()
    {
        await OpenAsync("");

        var first = await TextAsync($"{SoundRow} .value", " K");
        Assert.InRange(double.Parse(first[..^2], CultureInfo.InvariantCulture), 940, 1060);
        await Waiting.UntilAsync(async () => await TextAsync($"{SoundRow} .value", " K") != first);
        await TextAsync("header", "Simulated instruments");

        await _page.ClickAsync("#units button:last-child");
        Assert.InRange(
            double.Parse((await TextAsync($"{SoundRow} .value", " °C"))[..^3], CultureInfo.InvariantCulture), 666, 787);
    }

    [BrowserFact]
    public async Task A_blocked_beam_is_a_failure_with_a_remedy_and_drops_out_of_the_map()
    {
        await OpenAsync("");

        Assert.Contains("Failure", await TextAsync(BlockedRow, "Beam blocked"), StringComparison.Ordinal);
        Assert.Equal("–", await TextAsync($"{BlockedRow} .value", ""));
        await TextAsync("tbody tr:last-child", TestPlant.Sound);
        await TextAsync(".map figcaption", $"From 2 of 3 paths. Left out (red dashes): {TestPlant.Blocked}.");
        await _page.TypeAsync("input[type=search]", "blocked");
        Assert.Single(await _page.QuerySelectorAllAsync("tbody tr"));

        await _page.ClickAsync($"{BlockedRow} a");
        await TextAsync(".reasons", "clean the windows");
        await TextAsync(".trends", "No values");
    }

    [BrowserFact]
    public async Task An_operator_signs_in_with_the_tokens_file_and_acknowledges_an_alarm()
    {
        _expectsFailedRequests = true;
        await OpenAsync("#alarms");
        await TextAsync("#alarm-banner", "1 unacknowledged alarm");
        await TextAsync("tbody", "Temperature above 1100.0 K");

        await _page.ClickAsync("tbody button");
        await _page.TypeAsync("dialog [name=operator]", "night shift");
        await _page.TypeAsync("dialog [name=token]", "a-wrong-token\n");
        await TextAsync("dialog", "not this node's token");
        await (await _page.QuerySelectorAsync("dialog [name=file]")).UploadFileAsync(Path.Combine(plant.Data, "http-token"));
        await _page.WaitForExpressionAsync("document.querySelector('dialog [name=token]').value.length === 40");
        await _page.ClickAsync("dialog .primary");

        await TextAsync("tbody", "By night shift");
        Assert.True(await _page.EvaluateExpressionAsync<bool>("document.getElementById('alarm-banner').hidden"));
        var events = await Wms.RunAsync("export", "--data", plant.Data, "--events");
        Assert.Single(events.Lines, line => line.Contains("night shift", StringComparison.Ordinal));
    }

    [BrowserFact]
    public async Task From_beyond_loopback_nothing_is_shown_before_signing_in_or_after_signing_out()
    {
        _expectsFailedRequests = true;
        await _page.SetExtraHttpHeadersAsync(new() { ["X-Forwarded-For"] = "192.0.2.1" });
        await OpenAsync("");
        await TextAsync("dialog[open]", "Sign in");
        Assert.Empty(await _page.QuerySelectorAllAsync("tbody"));

        await _page.TypeAsync("dialog [name=operator]", "visitor");
        await _page.TypeAsync("dialog [name=token]", NodeEndpoint.Find(plant.Data).Token + "\n");
        await TextAsync($"{SoundRow} .value", " K");
        await _page.ClickAsync("#account");

        await TextAsync("#lost", "Sign in to see this plant");
        Assert.Equal("–", await TextAsync($"{SoundRow} .value", ""));
    }

    [BrowserFact]
    public async Task Markup_in_a_name_stays_text_in_every_view()
    {
        var views = new[]
        {
            ("#overview", "tbody", TestPlant.Hot),
            ("#alarms", "tbody", "<b>hot</b>"),
            ("#map", ".map figcaption", "Highest"),
            ("#system", "main", "Measuring"),
            ($"#path?name={TestPlant.Hot.Escaped()}", ".events", "<b>hot</b>"),
        };
        foreach (var (view, selector, text) in views)
        {
            await OpenAsync(view);
            await TextAsync(selector, text);
            Assert.Empty(await _page.QuerySelectorAllAsync("img, b"));
        }

        await TextAsync("h2", TestPlant.Hot);
    }

    [BrowserFact]
    public async Task A_path_shows_its_trends_over_every_range_and_its_fitted_harmonics()
    {
        await OpenAsync($"#path?name={TestPlant.Sound.Escaped()}");

        await TextAsync(".harmonics", "% of the peak");
        var ranges = await _page.QuerySelectorAllAsync("main .choice button");
        Assert.Equal(7, ranges.Length);
        foreach (var range in ranges)
        {
            await range.ClickAsync();
            await TextAsync(".trends", " K to ");
        }

        Assert.Equal(5, await _page.EvaluateExpressionAsync<int>("document.querySelectorAll('.surface:has(canvas)').length"));
    }

    [BrowserFact]
    public async Task A_node_that_freezes_or_dies_is_obvious_and_the_page_comes_back_by_itself()
    {
        _expectsFailedRequests = true;
        await OpenAsync("");
        (Func<Task> Fault, Func<Task> Mend)[] faults =
        [
            (() => plant.Node.SignalAsync("STOP"), () => plant.Node.SignalAsync("CONT")),
            (() => Task.Run(plant.Node.Kill), plant.RestartNodeAsync),
        ];
        foreach (var (fault, mend) in faults)
        {
            await TextAsync($"{SoundRow} .value", " K");
            await fault();

            await TextAsync("#lost", "No connection to the node since");
            Assert.Equal("–", await TextAsync($"{SoundRow} .value", ""));
            Assert.DoesNotContain("Good", await TextAsync("tbody", "No connection"), StringComparison.Ordinal);
            await mend();
        }

        await TextAsync($"{SoundRow} .value", " K");
        Assert.Equal("", await TextAsync("#lost", ""));
    }

    private Task<IResponse> OpenAsync(string view) => _page.GoToAsync($"{plant.Address}/{view}");

    /// <summary>Waits until an element shows this, and gives all that it shows.</summary>
    private async Task<string> TextAsync(string selector, string fragment)
    {
        string? text = null;
        await Waiting.UntilAsync(
            async () => (text = await _page.EvaluateFunctionAsync<string?>(
                "selector => document.querySelector(selector)?.innerText ?? null", selector))
                ?.Contains(fragment, StringComparison.Ordinal) == true,
            $"{selector} shows '{fragment}'");
        return text!;
    }
}

/// <summary>A real <c>wms run</c> and a browser, started by the first test that is not skipped.</summary>
public sealed class BrowsedPlant : IAsyncLifetime, IDisposable
{
    private readonly TempFolder _folder = new();
    private IBrowser? _browser;

    internal WmsProcess Node { get; private set; } = null!;

    internal string Address { get; private set; } = "http://127.0.0.1:0";

    internal string Data => _folder.PathOf("data");

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        if (_browser is not null)
            await _browser.DisposeAsync();
    }

    public void Dispose()
    {
        Node?.Dispose();
        _folder.Dispose();
    }

    internal async Task<IBrowser> StartAsync()
    {
        if (_browser is not null)
            return _browser;

        await RestartNodeAsync();
        return _browser = await LaunchAsync();
    }

    internal static Task<IBrowser> LaunchAsync()
    {
        var program = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator)
            .SelectMany(folder => new[] { "chromium", "chromium-browser", "google-chrome" }, Path.Combine)
                .FirstOrDefault(File.Exists);
        Assert.True(program is not null, "There is no chromium on PATH.");
        return Puppeteer.LaunchAsync(new()
        {
            ExecutablePath = program,
            Timeout = (int)Waiting.Patience.TotalMilliseconds,
            DefaultViewport = new() { Width = 1440, Height = 900 },

            // Its sandbox does not start as root.
            Args = ["--disable-gpu", "--disable-component-update",
                .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>()],
        });
    }

    internal async Task RestartNodeAsync()
    {
        Node?.Dispose();
        var config = TestPlant.Write(_folder);
        var node = Node = new(["run", "--config", config, "--data", Data, "--format", "jsonl", "--http", Address]);
        Assert.NotNull(await node.ReadLineAsync());
        _ = Task.Run(async () =>
        {
            while (await node.ReadLineAsync() is not null)
            {
                // Keeps the pipe from filling.
            }
        });
        Address = NodeEndpoint.Find(Data).Url.GetLeftPart(UriPartial.Authority);
    }
}
