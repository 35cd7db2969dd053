using WmsActors.Cli.Shell;
using WmsActors.Cli.Verbs;

namespace WmsActors.Cli.Tests;

public sealed class CommandLineTests
{
    public static TheoryData<string> Verbs =>
        [.. VerbList.For(new Terminal(TextWriter.Null, TextWriter.Null)).Select(verb => verb.Name)];

    [Theory]
    [MemberData(nameof(Verbs))]
    public async Task Every_verbs_help_has_an_example(string verb)
    {
        var help = (await Wms.RunAsync(verb, "--help")).Succeeded().Out;

        Assert.Contains($"  wms {verb}", help[help.IndexOf("Examples:", StringComparison.Ordinal)..], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("chek", "Did you mean 'check'?")]
    [InlineData("check", "--config")]
    [InlineData("check --confg plant.toml", "Did you mean '--config'?")]
    [InlineData("check --config nowhere.toml", "nowhere.toml: there is no such file")]
    public async Task Bad_usage_gets_one_line_and_exit_2(string arguments, string expected)
    {
        var outcome = await Wms.RunAsync(arguments.Split(' '));

        outcome.Refused(expected);
        Assert.Empty(outcome.Out);
        Assert.Single(outcome.Error.Trim().Split('\n'));
    }

    [Fact]
    public async Task The_built_program_tells_its_version() =>
        Assert.Matches(@"^\d+\.\d+\.\d+", (await WmsProcess.RunAsync("--version")).Succeeded().Out);
}
