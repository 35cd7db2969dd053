using WmsActors.Cli.Shell;

namespace WmsActors.Cli.Verbs;

internal static class VerbList
{
    /// <summary>Every verb, in the order in which the help lists them.</summary>
    public static IEnumerable<Verb> For(Terminal terminal) =>
    [
        RunVerb.Create(terminal),
        BackgroundVerb.Create(terminal),
        ResetVerb.Create(terminal),
        new ExportVerb(terminal).Create(),
        new ReplayVerb(terminal).Create(),
        new MapVerb(terminal).Create(),
        new VerifyVerb(terminal).Create(),
        AnalyzeVerb.Create(terminal),
        InspectVerb.Create(terminal),
        EtalonVerb.Create(terminal),
        SimulateVerb.Create(terminal),
        DesignVerb.Create(terminal),
        ReproduceVerb.Create(terminal),
        InitVerb.Create(terminal),
        CheckVerb.Create(terminal),
        EmulateVerb.Create(terminal),
    ];
}
