using System.Text.Json;

namespace WmsActors.Cli.Tests;

public sealed class RunTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private string Data => _folder.PathOf("data");

    private string[] Run => ["run", "--data", Data, "--format", "jsonl", "--http", "off"];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task After_kill_9_and_a_restart_every_printed_result_is_exported_exactly_once()
    {
        var printed = new List<string>();
        foreach (var linesBeforeKill in new[] { 1, 13 })
        {
            using var wms = new WmsProcess(Run);
            for (var line = 0; line < linesBeforeKill; line++)
                printed.Add((await wms.ReadLineAsync())!);
            wms.Kill();
            printed.AddRange((await wms.ExitAsync()).Lines);
        }

        printed.AddRange((await WmsProcess.RunAsync([.. Run, "--duration", "250ms"])).Succeeded().Lines);

        var exported = await ExportAsync();
        Assert.Distinct(exported.Records.Select(
            record => $"{record.GetProperty("path")} {record.GetProperty("run")} {record.GetProperty("sequence")}"));
        Assert.Subset(exported.Lines.ToHashSet(), printed.ToHashSet());
        Assert.Equal(3, exported.Records.DistinctBy(record => record.GetProperty("run").GetString()).Count());
    }

    [Fact]
    public async Task While_it_runs_its_data_can_be_exported_but_not_shared_and_SIGTERM_drains_it()
    {
        using var wms = new WmsProcess(Run);
        var first = (await wms.ReadLineAsync())!;

        (await Wms.RunAsync(Run)).Refused(Data, "in use by another 'wms run'");
        Assert.Contains(first, (await ExportAsync()).Lines);
        if (OperatingSystem.IsWindows())
            return;

        await wms.SignalAsync("TERM");
        var outcome = (await wms.ExitAsync()).Succeeded();
        Assert.Equal(outcome.Lines.Append(first).Order(), (await ExportAsync()).Lines.Order());
        Assert.DoesNotContain("error", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task It_stops_when_its_reader_goes()
    {
        if (OperatingSystem.IsWindows())
            return;
        using var wms = new WmsProcess(Run);
        await wms.ReadLineAsync();

        (await wms.CloseOutputAsync()).Succeeded();
    }

    [Fact]
    public async Task In_a_pipe_the_table_is_plain_text_that_says_it_is_simulated_and_export_selects_from_what_it_journaled()
    {
        var table = (await Wms.RunAsync("run", "--data", Data, "--duration", "1440ms", "--http", "off")).Succeeded();

        Assert.Contains("Simulated instruments", table.Out, StringComparison.Ordinal);
        Assert.DoesNotContain('\e', table.Out);
        var dusty = table.Lines.Last(line => line.Contains("row-1", StringComparison.Ordinal))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(1, double.Parse(dusty[1], null) / double.Parse(dusty[2], null), tolerance: 0.01);
        Assert.Equal(1, double.Parse(dusty[3], null) / double.Parse(dusty[4], null), tolerance: 0.03);

        var all = (await ExportAsync("--path", "row-1")).Records;
        Assert.Equal([1, 2, 3], all.Select(Sequence));
        var second = all[1].GetProperty("time").GetString()!;
        Assert.Equal([2, 3], (await ExportAsync("--path", "row-1", "--from", second)).Records.Select(Sequence));
        Assert.Equal([1], (await ExportAsync("--path", "row-1", "--to", second)).Records.Select(Sequence));

        var csv = (await Wms.RunAsync("export", "--data", Data, "--path", "row-1")).Succeeded().Lines;
        Assert.Equal(4, csv.Length);
        Assert.Contains("mole_fraction.H2O", csv[0], StringComparison.Ordinal);
        (await Wms.RunAsync("export", "--data", Data, "--path", "row1")).Refused("Did you mean 'row-1'?");
    }

    [Theory]
    [InlineData("run --duration 10", "such as 500ms")]
    [InlineData("run --duration 0s", "above 0")]
    [InlineData("run --http 5080", "such as http://127.0.0.1:5080")]
    [InlineData("run --http http://127.0.0.1:0/wms", "nothing after its port")]
    [InlineData("run --http https://127.0.0.1:0", "Give --http-tls")]
    [InlineData("run --http https://127.0.0.1:0 --http-tls nowhere", "tls.crt and tls.key")]
    [InlineData("run --http http://127.0.0.1:0 --http-token-file nowhere", "cannot be read")]
    [InlineData("run --http off --http-tls tls", "Leave them out")]
    [InlineData("run --listen 127.0.0.1:0 --join 127.0.0.1:4053", "cannot share a SQLite journal")]
    [InlineData("run --listen 127.0.0.1", "not HOST:PORT")]
    [InlineData("run --listen 0.0.0.0:4053", "own name or address")]
    [InlineData("run --journal Host=127.0.0.1 --listen node-a.invalid:4053", "--tls DIR, or --insecure")]
    [InlineData("run --journal Host=127.0.0.1 --listen 127.0.0.1:0 --tls nowhere", "ca.crt, tls.crt and tls.key")]
    [InlineData("run --insecure", "Give --listen too")]
    [InlineData("run --journal journal.db", "not an Npgsql connection string")]
    [InlineData("export", "there is no journal")]
    [InlineData("export --from yesterday", "ISO 8601")]
    public async Task A_bad_option_is_refused_before_anything_is_written(string arguments, string expected)
    {
        (await Wms.RunAsync([.. arguments.Split(' '), "--data", Data])).Refused(expected);

        Assert.False(Directory.Exists(Data));
    }

    private static int Sequence(JsonElement record) => record.GetProperty("sequence").GetInt32();

    private async Task<Outcome> ExportAsync(params string[] selectors) =>
        (await Wms.RunAsync(["export", "--data", Data, "--format", "jsonl", .. selectors])).Succeeded();
}
