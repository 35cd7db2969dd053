using WmsActors.Formats;
using WmsActors.Formats.Text;

namespace WmsActors.Plant.Toml;

/// <summary>What is wrong with one plant file. Reading goes on after a mistake, so that all are listed at once.</summary>
internal sealed class Mistakes(string fileName)
{
    private const int MaxListed = 100;

    private readonly List<(int Line, string Problem)> _found = [];

    public void Add(int line, string problem) => _found.Add((line, problem));

    public void ThrowIfAny()
    {
        var all = _found.Distinct().OrderBy(mistake => mistake.Line)
            .Select(mistake => $"{fileName}:{mistake.Line}: {mistake.Problem}").ToList();
        if (all.Count > MaxListed)
            all = [$"{fileName} has {all.Count} mistakes. The first {MaxListed}:", .. all[..MaxListed]];
        else if (all.Count > 1)
            all.Insert(0, $"{fileName} has {Wording.Count(all.Count, "mistake")}:");
        if (all.Count > 0)
            throw new InputException(string.Join('\n', all));
    }
}
