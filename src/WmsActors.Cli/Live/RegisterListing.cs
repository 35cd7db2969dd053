using WmsActors.Cli.Shell;
using WmsActors.ControlRoom.Modbus;
using WmsActors.Formats.Tables;

namespace WmsActors.Cli.Live;

/// <summary>A plant's Modbus map, for whoever configures the control system.</summary>
internal static class RegisterListing
{
    private const string Legend = """
        Functions 3 and 4. Addresses count from 0, and a 32-bit value has its high word first.
        status: 0 good, 1 failure or stale, 2 check, 3 out of specification, 4 maintenance.
        flags: 1 valid, 2 stale, 4 simulated, 8 live pressure. A measured value that is not valid is NaN.
        """;

    private static readonly ImmutableArray<Column<MappedRegister>> Columns =
    [
        new("address", register => register.Address),
        new("type", register => register.Type),
        new("path", register => register.Path),
        new("name", register => register.Name),
    ];

    public static void Write(RegisterMap map, bool asCsv, Terminal terminal)
    {
        foreach (var line in asCsv ? Csv(map) : Table(map))
            terminal.Out.WriteLine(line);
        foreach (var omission in map.Omissions)
            terminal.Note(omission);
    }

    private static IEnumerable<string> Csv(RegisterMap map) =>
        map.Registers().Select(register => CsvTable.Line(Columns, register)).Prepend(CsvTable.Header(Columns));

    private static IEnumerable<string> Table(RegisterMap map) => map.Registers().GroupBy(register => register.Path)
        .SelectMany(block => block.Select(register => $"{register.Address,7}  {register.Type,-8} {register.Name}")
            .Prepend(block.Key is null ? "Plant" : $"Path {block.Key}").Prepend(""))
        .Prepend(Legend);
}
