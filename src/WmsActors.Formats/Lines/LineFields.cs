using WmsActors.Formats.Text;
using WmsActors.Spectroscopy.Lines;

namespace WmsActors.Formats.Lines;

/// <summary>The parameters of a line, under HITRAN's names, and the values that they can take.</summary>
internal static class LineFields
{
    public const int Isotopologue = 1;
    public const int Position = 2;
    public const int Strength = 3;
    public const int Shift = 8;
    public const int Count = 9;

    private static readonly (string Name, double Min, double Max, string Meaning)[] Fields =
    [
        ("molec_id", 1, 999, "HITRAN's number of the molecule"),
        ("local_iso_id", 0, 99, "HITRAN's number of the isotopologue"),
        ("nu", 0, 1e6, "a wavenumber in cm-1"),
        ("sw", 0, 1e-14, "a strength in cm/molecule (one in cm-2/atm is 2.479e19 times that)"),
        ("gamma_air", 0, 10, "a half width in cm-1/atm"),
        ("gamma_self", 0, 10, "a half width in cm-1/atm"),
        ("elower", -1, 2e5, "an energy in cm-1"),
        ("n_air", -10, 10, "a temperature exponent"),
        ("delta_air", -1, 1, "a shift in cm-1/atm"),
    ];

    public static ImmutableArray<string> Names { get; } = [.. Fields.Select(one => one.Name)];

    /// <summary>All but the pressure shift, which is 0 where a list has none.</summary>
    public static IEnumerable<string> Required => Names.Take(Shift);

    public static double Parse(int field, ReadOnlySpan<byte> cell, LineReader rows)
    {
        // One character has to hold isotopologues 11 and 12.
        if (field == Isotopologue && cell is [>= (byte)'A' and <= (byte)'Z'])
            return cell[0] - 'A' + 11;
        if (Dialect.TryNumber(cell, out var value) && double.IsFinite(value))
            return value;

        throw rows.Error(cell.IsEmpty
            ? $"{Names[field]} is missing. It must be {Fields[field].Meaning}."
            : $"{Names[field]} is {Wording.Quoted(TextFile.Decode(cell))}, which is not a number. "
                + $"It must be {Fields[field].Meaning}.");
    }

    public static SpectralLine ToLine(ReadOnlySpan<double> values, LineReader rows)
    {
        for (var field = 0; field < Count; field++)
        {
            var (name, min, max, meaning) = Fields[field];
            if (values[field] < min || values[field] > max || (field < Position && !double.IsInteger(values[field])))
                throw rows.Error($"{name} is {values[field]}. It must be {meaning}, from {min} to {max}.");
        }

        var absorber = new IsotopologueId((int)values[0], values[Isotopologue] == 0 ? 10 : (int)values[Isotopologue]);
        return new(absorber, values[Position], values[Strength], values[4], values[5], values[6], values[7], values[Shift]);
    }
}
