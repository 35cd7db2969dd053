using WmsActors.Formats;
using WmsActors.Formats.Captures;
using WmsActors.Formats.Text;
using WmsActors.Plant.Model;

namespace WmsActors.Instruments.Recordings;

/// <summary>Which channel of a capture belongs to which path.</summary>
public static class ChannelMap
{
    /// <summary>The channel of that name, or null if there is none.</summary>
    /// <exception cref="InputException">Several channels have that name.</exception>
    public static int? Find(Capture capture, string name)
    {
        var matches = capture.Channels.Index().Where(channel => channel.Item.AnswersTo(name)).ToList();
        if (matches.Count > 1
            && matches.FindAll(channel => channel.Item.FullName == name || channel.Item.Name == name) is [var exact])
            return exact.Index;
        return matches.Count <= 1
            ? matches.Select(channel => (int?)channel.Index).SingleOrDefault()
            : throw new InputException($"{capture.Name}: {Wording.Quoted(name)} could be "
                + $"{Wording.OneOf(matches.Select(channel => Wording.Quoted(channel.Item.FullName)))}. Give the whole name.");
    }

    /// <exception cref="InputException">There is not exactly one channel of that name.</exception>
    public static int Require(Capture capture, string name) => Find(capture, name) ?? throw new InputException(
        $"{capture.Name}: there is no channel "
        + $"{Wording.Quoted(name)}.{Wording.Suggestion(name, capture.Channels.Select(channel => channel.Name))} "
        + capture.Contents());

    /// <summary>The channels that can be a detector's: no time axes, and no settings or scraps beside long enough ones.</summary>
    public static List<int> Signals(Capture capture, long fewestSamples)
    {
        var signals = Enumerable.Range(0, capture.Channels.Count).Where(index => !capture.Channels[index].IsAxis).ToList();
        var enough = Math.Min(fewestSamples, signals.Max(index => capture.Channels[index].Count) ?? 0);
        return signals.FindAll(index => !(capture.Channels[index].Count < enough));
    }

    /// <summary>
    /// For each path its <c>channel</c>, else the channel of its own name, else the next signal that no path names.
    /// </summary>
    internal static int[] For(Capture capture, StationPlan station, Action<string> note)
    {
        var named = station.Paths.Select(path =>
            path.Channel is null ? Find(capture, path.Name) : Require(capture, path.Channel)).ToArray();
        var signals = Signals(capture, station.Layout.SamplesPerFrame);
        var free = new Queue<int>(signals.Where(index => !named.Contains(index)));
        var map = new int[named.Length];
        foreach (var (index, path) in station.Paths.Index())
        {
            map[index] = named[index] ?? (free.TryDequeue(out var next) ? next : throw new InputException(
                $"{capture.Name}: there is no channel for path {Wording.Quoted(path.Name)}: "
                + $"the station has {Wording.Count(named.Length, "path")}, "
                + $"and the file {Wording.Count(signals.Count, "signal")}. {capture.Contents()}"));
        }

        var inOrder = station.Paths.Index().Where(path => named[path.Index] is null)
            .Select(path =>
                $"{Wording.Quoted(capture.Channels[map[path.Index]].FullName)} for {Wording.Quoted(path.Item.Name)}").ToArray();
        if (inOrder.Length > 0 && signals.Count > 1)
            note($"{capture.Name}: taking the channels in order: {Wording.AllOf(inOrder)}. A path's 'channel' chooses another.");
        return map;
    }
}
