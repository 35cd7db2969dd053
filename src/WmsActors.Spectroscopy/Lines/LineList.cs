namespace WmsActors.Spectroscopy.Lines;

/// <summary>The lines that one laser sees, with all that is needed to evaluate them.</summary>
/// <param name="Lines">The transitions.</param>
/// <param name="Isotopologues">One entry for each absorber that the lines name.</param>
public sealed record LineList(ImmutableArray<SpectralLine> Lines, ImmutableArray<Isotopologue> Isotopologues)
{
    /// <summary>No lines: a laser with this list yields area, width and modulation index only.</summary>
    public static LineList Empty { get; } = new([], []);

    /// <summary>A list whose absorbers are all among <see cref="KnownIsotopologues"/>.</summary>
    /// <exception cref="ArgumentException">A line's absorber is not built in.</exception>
    public static LineList Of(IEnumerable<SpectralLine> lines)
    {
        ImmutableArray<SpectralLine> all = [.. lines];
        return new(all, [.. all.Select(line => line.Isotopologue).Distinct().Select(id =>
            KnownIsotopologues.ById.GetValueOrDefault(id)
            ?? throw new ArgumentException(
                $"no partition sum is built in for molecule {id.Molecule}, isotopologue {id.Local}"))]);
    }

    /// <summary>The absorber of one of the lines.</summary>
    public Isotopologue AbsorberOf(SpectralLine line)
    {
        foreach (var isotopologue in Isotopologues)
        {
            if (isotopologue.Id == line.Isotopologue)
                return isotopologue;
        }

        throw new ArgumentException("The list does not describe this line's isotopologue.", nameof(line));
    }
}
