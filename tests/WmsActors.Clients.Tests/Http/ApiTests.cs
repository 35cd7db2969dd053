using System.Net;
using System.Net.Http.Json;
using System.Net.ServerSentEvents;
using System.Text;
using System.Text.Json;
using static WmsActors.Clients.Tests.Http.TestPlant;

namespace WmsActors.Clients.Tests.Http;

[Collection(nameof(ServedPlant))]
public sealed class ApiTests(ServedPlant plant)
{
    private Served Server => plant.Server;

    [Fact]
    public async Task The_latest_records_are_those_that_export_gives_field_for_field()
    {
        JsonElement[] paths = [];
        await Waiting.UntilAsync(async () =>
            (paths = (await Server.GetAsync("api/paths")).Items()).All(path => !path.GetProperty("stale").GetBoolean()));
        var exported = (await Wms.RunAsync("export", "--data", plant.Data, "--format", "jsonl")).Succeeded();

        Assert.Equal([Sound, Hot, Blocked], paths.Select(path => path.Text("path")));
        Assert.All(paths, path => Assert.Single(
            exported.Lines, line => path.GetRawText().StartsWith(line[..^1], StringComparison.Ordinal)));
        Assert.Equal(1200, paths[1].Number("temperature_k")!.Value, tolerance: 12);
        Assert.Equal(("failure", null), (paths[2].Text("status"), paths[2].Number("temperature_k")));

        var measured = await Server.Anyone.GetStringAsync($"api/measurements?path={Sound.Escaped()}&format=jsonl");
        Assert.StartsWith(
            string.Join('\n', exported.Lines.Where(line => JsonElement.Parse(line).Text("path") == Sound)), measured,
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Sound)]
    [InlineData(Hot)]
    public async Task Any_name_reaches_its_path(string name)
    {
        Assert.Equal(name, (await Server.GetAsync($"api/paths/{name.Escaped()}")).Text("path"));
        Assert.Equal(name, Assert.Single((await Server.GetAsync($"api/paths?path={name.Escaped()}")).Items()).Text("path"));
    }

    [Theory]
    [InlineData("1s", 1)]
    [InlineData("1m", 60)]
    public async Task History_sums_up_the_measurements_of_each_step(string step, int seconds)
    {
        var steps = (await Server.GetAsync($"api/history?path={Sound.Escaped()}&from=-30m&step={step}")).Items();
        var measurements = (await Server.GetAsync($"api/measurements?path={Sound.Escaped()}")).Items();

        Assert.Contains(steps, one => one.Number("availability") > 0);
        Assert.All(steps.Where(one => one.Number("measurements") > 0), one =>
        {
            var start = one.GetProperty("time").GetDateTimeOffset();
            var values = measurements
                .Where(record => (record.GetProperty("time").GetDateTimeOffset() - start).TotalSeconds is var since
                    && since >= 0 && since < seconds)
                .Take((int)one.Number("measurements")!).Select(record => record.Number("temperature_k")).ToList();
            Assert.Equal((values.Count, values.Min(), values.Max()),
                ((int)one.Number("measurements")!, one.Number("temperature_k.min"), one.Number("temperature_k.max")));
            Assert.Equal(values.Average()!.Value, one.Number("temperature_k.mean")!.Value, precision: 9);
        });
    }

    [Fact]
    public async Task A_blocked_path_has_a_history_without_values_and_its_name_stays_text_in_csv()
    {
        var steps = (await Server.GetAsync($"api/history?path={Blocked.Escaped()}&from=-30m&step=1s")).Items();
        var csv = await Server.Anyone.GetStringAsync($"api/measurements?path={Blocked.Escaped()}&format=csv");
        var events = (await Server.GetAsync($"api/events?path={Blocked.Escaped()}")).Items();

        Assert.NotEmpty(steps);
        Assert.All(steps, step => Assert.Equal((0, null), (step.Number("availability"), step.Number("temperature_k.mean"))));
        Assert.StartsWith("'=flue,", csv.Split('\n')[1], StringComparison.Ordinal);
        Assert.Contains(events, one => one.Text("event") == "status" && one.Items("reasons")[0].GetString() == "beam_blocked");
        Assert.Equal(3, (await Server.GetAsync("api/events?last=1")).GetArrayLength());
    }

    [Fact]
    public async Task An_acknowledgement_is_streamed_listed_and_journaled()
    {
        await using var stream = await Server.Anyone.GetStreamAsync($"api/stream?path={Hot.Escaped()}");
        var alarm = Assert.Single((await Server.GetAsync("api/alarms")).Items());
        Assert.Equal("unacknowledged", alarm.Text("state"));

        using var answer = await Server.Operator.PostAsJsonAsync(
            "api/alarms/acknowledge", new { path = Hot, alarm = alarm.Text("alarm"), by = "night shift" });

        Assert.Equal("acknowledged", (await answer.Content.ReadFromJsonAsync<JsonElement>()).Text("state"));
        Assert.Equal("night shift", Assert.Single((await Server.GetAsync("api/alarms")).Items()).Text("acknowledged_by"));
        Assert.Contains(
            (await Server.GetAsync($"api/events?path={Hot.Escaped()}")).Items(), one => one.Text("by") == "night shift");
        Assert.Equal("acknowledged", (await EventsAsync(stream, "alarm", 1))[0].Text("state"));
    }

    [Fact]
    public async Task The_stream_gives_each_result_of_the_chosen_path_or_snapshots_of_all()
    {
        await using var results = await Server.Anyone.GetStreamAsync($"api/stream?path={Sound.Escaped()}");
        await using var snapshots = await Server.Anyone.GetStreamAsync("api/stream?every=250ms");

        var records = await EventsAsync(results, "result", 3);
        var last = (await Server.GetAsync($"api/measurements?path={Sound.Escaped()}")).Items()
            .SkipWhile(record => record.Number("sequence") != records[0].Number("sequence")).Take(3);
        Assert.Equal(last.Select(record => record.GetRawText()), records.Select(record => record.GetRawText()));
        Assert.All(await EventsAsync(snapshots, "snapshot", 2),
            snapshot => Assert.Equal((3, 1), (snapshot.Items("paths").Length, snapshot.Items("alarms").Length)));
    }

    [Fact]
    public async Task A_pressure_that_is_set_reaches_the_measurements_until_it_is_taken_back()
    {
        foreach (var pressureAtm in new double?[] { 1.25, null })
        {
            using var answer = await Server.Operator.PutAsJsonAsync(
                "api/pressure", new { path = Blocked, pressure_atm = pressureAtm });

            Assert.Equal(pressureAtm, (await answer.Content.ReadFromJsonAsync<JsonElement>()).Number("live_pressure_atm"));
            await Waiting.UntilAsync(
                async () => (await Server.GetAsync($"api/paths/{Blocked.Escaped()}"))
                    .Number("pressure_atm") == (pressureAtm ?? 1));
        }
    }

    [Fact]
    public async Task The_harmonics_follow_their_fit()
    {
        var lasers = (await Server.GetAsync($"api/harmonics?path={Hot.Escaped()}")).Items("lasers");

        Assert.Equal(10, lasers.Sum(laser => laser.Items("harmonics").Length));
        Assert.All(lasers.SelectMany(laser => laser.Items("harmonics")), profile =>
        {
            Assert.InRange(profile.Items("measured").Max(value => Math.Abs(value.GetDouble())), 0.002, 1);
            Assert.All(profile.Items("measured").Zip(profile.Items("fit")),
                point => Assert.Equal(point.Item1.GetDouble(), point.Item2.GetDouble(), tolerance: 5e-4));
        });
        Assert.Equal(2, (await Server.GetAsync($"api/harmonics?path={Blocked.Escaped()}")).Items("lasers").Length);
    }

    [Fact]
    public async Task The_map_leaves_out_the_blocked_path()
    {
        JsonElement map = default;
        await Waiting.UntilAsync(async () => (map = await Server.GetAsync("api/map")).Items("paths")
            .Select(path => path.GetProperty("used").GetBoolean()).SequenceEqual([true, true, false]));

        var cells = map.Items("temperature_k");
        Assert.Equal(map.Number("columns") * map.Number("rows"), cells.Length);
        Assert.InRange(cells[(cells.Length + (int)map.Number("columns")!) / 2].GetDouble(), 950, 1250);
    }

    [Fact]
    public async Task The_system_shows_where_the_station_runs_and_its_devices()
    {
        JsonElement system = default;
        await Waiting.UntilAsync(async () =>
            (system = await Server.GetAsync("api/system")).Items("stations")[0].Text("state") == "measuring"
            && system.Items("nodes")[0].Number("outbox_entries") is not null);

        var (node, station) = (Assert.Single(system.Items("nodes")), system.Items("stations")[0]);
        Assert.Equal(("test", "up", "test"), (node.Text("name"), node.Text("state"), station.Text("node")));
        Assert.Equal([true, true, true, true],
            station.Items("devices").Select(device => device.GetProperty("connected").GetBoolean()));
        await Waiting.UntilAsync(async () => (await Server.Anyone.GetAsync("readyz")).IsSuccessStatusCode);
    }

    [Theory]
    [InlineData("paths")]
    [InlineData("alarms")]
    [InlineData("plant")]
    [InlineData("system")]
    [InlineData("map")]
    [InlineData("harmonics")]
    [InlineData("history")]
    [InlineData("measurements")]
    [InlineData("events")]
    public async Task An_answer_is_as_the_OpenAPI_document_describes_it(string route)
    {
        var document = await Server.GetAsync("openapi.json");
        var schema = new[] { "paths", $"/api/{route}", "get", "responses", "200", "content", "application/json", "schema" }
            .Aggregate(document, (json, name) => json.GetProperty(name));

        var answer = await Server.GetAsync($"api/{route}?path={Hot.Escaped()}");

        Assert.NotEqual("[]", answer.GetRawText());
        Assert.Empty(Schemas.Differences(document, schema, answer, route));
    }

    [Theory]
    [InlineData("api/paths/=flew", 404, "Did you mean '=flue'?")]
    [InlineData("api/stream?path=nothing", 404, "no path 'nothing'")]
    [InlineData("api/stream?every=1ms", 400, "from 250ms to 1m")]
    [InlineData("api/history", 400, "Name a path")]
    [InlineData("api/history?path==flue&from=yesterday", 400, "'from' must be an ISO 8601 time")]
    [InlineData("api/history?path==flue&to=0001-01-01", 400, "'to' must be")]
    [InlineData("api/history?path==flue&from=-1h&to=-2h", 400, "Swap them")]
    [InlineData("api/history?path==flue&from=-93d&step=1d", 400, "at most 92 days")]
    [InlineData("api/history?path==flue&from=-2h&step=5s", 400, "at most 1 hour")]
    [InlineData("api/history?path==flue&from=-40d", 400, "over 50000 steps")]
    [InlineData("api/history?path==flue&step=90s", 400, "whole minutes")]
    [InlineData("api/measurements?path==flue&from=-25h", 400, "at most 1 day")]
    [InlineData("api/events?format=xml", 400, "json, jsonl or csv")]
    [InlineData("api/events?last=0", 400, "from 1 to 10000")]
    [InlineData("api/nothing", 404, "/openapi.json")]
    [InlineData("page/../wms.dll", 404, "no such route")]
    [InlineData("api/pressure", 405, "PUT")]
    public Task A_bad_query_is_refused_with_its_cause(string route, int status, string cause) =>
        Server.Anyone.GetAsync(route).RefusedAsync((HttpStatusCode)status, cause);

    [Theory]
    [InlineData("""{"path":"=flue"}""", 400, "pressure_atm")]
    [InlineData("""{"path":"=flue","pressure_atm":0}""", 400, "above 0")]
    [InlineData("""{"path":"=flue","pressure_atm":"1"}""", 400, "pressure_atm")]
    [InlineData("""{"path":"=flue","pressure_atm":1,"unit":"bar"}""", 400, "unit")]
    [InlineData("""{"path":null,"pressure_atm":1}""", 400, "path")]
    [InlineData("""{"path":"nothing","pressure_atm":1}""", 404, "no path")]
    [InlineData("{", 400, "not the JSON")]
    public Task A_bad_change_is_refused_with_its_cause(string body, int status, string cause) =>
        Server.Operator.PutAsync("api/pressure", new StringContent(body, Encoding.UTF8, "application/json"))
            .RefusedAsync((HttpStatusCode)status, cause);

    private static Task<JsonElement[]> EventsAsync(Stream stream, string name, int count) =>
        SseParser.Create(stream).EnumerateAsync().Where(item => item.EventType == name).Take(count)
            .Select(item => JsonElement.Parse(item.Data)).ToArrayAsync().AsTask().WaitAsync(Waiting.Patience);
}
