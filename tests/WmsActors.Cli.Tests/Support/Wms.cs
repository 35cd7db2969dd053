using System.Text.Json;
using WmsActors.Cli.Shell;

namespace WmsActors.Cli.Tests.Support;

/// <summary>Runs a verb inside the test's process. <c>WmsProcess</c> is for what needs a real one.</summary>
internal static class Wms
{
    public static async Task<Outcome> RunAsync(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        var exitCode =
            await CommandLine.RunAsync(arguments, new Terminal(TextWriter.Synchronized(output), TextWriter.Synchronized(error)));
        return new(exitCode, output.ToString(), error.ToString());
    }
}

internal sealed record Outcome(int ExitCode, string Out, string Error)
{
    public string[] Lines => Out.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The output of <c>--format jsonl</c>.</summary>
    public JsonElement[] Records => [.. Lines.Select(line => JsonElement.Parse(line))];

    public Outcome Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit {ExitCode}: {Error}");
        return this;
    }

    /// <summary>Asserts exit 2 and a message, without a stack trace, that has all of these in it.</summary>
    public void Refused(params string[] fragments)
    {
        Assert.True(ExitCode == 2, $"Exit {ExitCode}: {Error}");
        Assert.DoesNotContain("   at ", Error, StringComparison.Ordinal);
        Assert.All(fragments, fragment =>
            Assert.True(Error.Contains(fragment, StringComparison.Ordinal), $"No '{fragment}' in: {Error}"));
    }
}
