using System.CommandLine;
using WmsActors.Formats;
using WmsActors.Pipeline.Journal;

namespace WmsActors.Cli.Shell;

/// <summary><c>--data</c> and <c>--journal</c>, which say where a journal is.</summary>
internal sealed class JournalOptions
{
    private const string Variable = "WMS_JOURNAL";

    public Option<string> Data { get; } = new("--data")
    {
        Description = "The folder of the SQLite journal and the outbox.",
        HelpName = "dir",
        DefaultValueFactory = _ => "wms-data",
    };

    public Option<string?> Journal { get; } = new("--journal")
    {
        Description =
            $"A PostgreSQL journal, as an Npgsql connection string. {Variable} does the same, and keeps the password out of " +
            "the process list.",
        HelpName = "connection",
    };

    public string DataDirectory(ParseResult arguments) => arguments.GetRequiredValue(Data) is { Length: > 0 } directory
        ? directory
        : throw new InputException("--data is empty. Give a folder.");

    /// <summary>
    /// The journal that a node writes: its data folder also holds the outbox, so giving one says nothing about the journal.
    /// </summary>
    public JournalDatabase ToWrite(ParseResult arguments) =>
        (arguments.GetValue(Journal) ?? FromEnvironment()) is { } connection
            ? JournalDatabase.OnPostgres(connection)
            : JournalDatabase.InDirectory(DataDirectory(arguments));

    /// <summary>The journal to read: either option wins over the environment.</summary>
    public JournalDatabase ToRead(ParseResult arguments)
    {
        if (arguments.GetResult(Data) is not { Implicit: false })
            return ToWrite(arguments);
        return arguments.GetValue(Journal) is null
            ? JournalDatabase.InDirectory(DataDirectory(arguments))
            : throw new InputException("--data and --journal name two journals. Give one of them.");
    }

    private static string? FromEnvironment() =>
        Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } text ? text : null;
}
