using System.CommandLine;

namespace WmsActors.Cli.Shell;

/// <summary>A subcommand of <c>wms</c>, with the examples that end its help.</summary>
internal sealed class Verb(
    string name, string description, string example, params string[] moreExamples) : Command(name, description)
{
    public IReadOnlyList<string> Examples { get; } = [example, .. moreExamples];
}
