using WmsActors.Formats;
using WmsActors.Formats.Text;
using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Reading;

/// <summary>What a reader had to leave out, to be told once the rest has been given.</summary>
public sealed class DamageReport
{
    private const int MaxNamed = 5;

    private readonly Lock _gate = new();
    private readonly List<string> _named = [];
    private long _count;

    /// <exception cref="InputException">Something was left out.</exception>
    public void ThrowIfAny(JournalDatabase journal)
    {
        if (_count > 0)
        {
            throw new InputException(string.Join('\n', [
                $"{journal} is damaged, and was left as it is. The output lacks {Wording.Count(_count, "event")}:",
                .. _named,
                "'wms verify' lists all that is wrong."]));
        }
    }

    internal void Add(string path, string problem)
    {
        lock (_gate)
        {
            if (++_count <= MaxNamed)
                _named.Add($"path {path}: {problem}");
        }
    }
}
