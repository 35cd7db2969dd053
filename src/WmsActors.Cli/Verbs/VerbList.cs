using WmsActors.Cli.Shell;

namespace WmsActors.Cli.Verbs;

internal static class VerbList
{
    /// <summary>Every verb, in the order in which the help lists them.</summary>
    public static IEnumerable<Verb> For(Terminal terminal) =>
    [
        CheckVerb.Create(terminal),
    ];
}
