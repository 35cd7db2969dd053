namespace WmsActors.Cli.Tests;

public sealed class InitAndInspectTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Init_writes_a_plant_that_is_valid()
    {
        (await Wms.RunAsync("init", _folder.PathOf("new", "plant"))).Succeeded();

        var check = (await Wms.RunAsync("check", "--config", _folder.PathOf("new", "plant", "plant.toml"))).Succeeded();

        Assert.Contains("Path flue: 25 cm at 1 atm", check.Out, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Init_writes_nothing_where_it_would_overwrite_anything()
    {
        var mine = _folder.Write("plant.toml", "mine");

        (await Wms.RunAsync("init", _folder.Root)).Refused("plant.toml exists");
        (await Wms.RunAsync("init", mine)).Refused("cannot be written");

        Assert.Equal("mine", File.ReadAllText(Assert.Single(Directory.GetFiles(_folder.Root))));
    }

    [Fact]
    public async Task Inspect_lists_the_signals_and_names_the_rest()
    {
        var file = _folder.Write("scope.npy", "time,[red]a\u001b[2J,b\n0,1.5,2\n0.5,0.5,\n1,1,nan\n");

        var json = (await Wms.RunAsync("inspect", file, "--format", "json")).Succeeded();
        var table = (await Wms.RunAsync("inspect", file)).Succeeded();

        Assert.Equal(
            """{"name":"b","count":2,"interval_s":0.5,"first":2,"last":null,"mean":null,"group":null,"unit":null,"axis":false}""",
            json.Records[0].GetProperty("channels")[1].GetRawText());
        Assert.Contains("skipped 'time': the time axis", json.Error, StringComparison.Ordinal);
        Assert.Matches(@"\[red\]a\?\[2J +3 +0.5 +1.5 +1 +1", table.Out);
    }
}
