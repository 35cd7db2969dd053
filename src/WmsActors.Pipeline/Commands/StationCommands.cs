using Akka.Actor;
using WmsActors.Formats;
using WmsActors.Formats.Text;
using WmsActors.Pipeline.Live;
using WmsActors.Pipeline.Stations;
using WmsActors.Plant.Model;

namespace WmsActors.Pipeline.Commands;

/// <summary>Takes commands to a station, on whichever node runs it.</summary>
public sealed class StationCommands : IStationCommands
{
    private const int ResultsAveraged = 4;

    internal static readonly TimeSpan ResetPatience = TimeSpan.FromSeconds(15);
    internal static readonly TimeSpan RecordingPatience = LaserChannel.TurnOnTimeout + 2 * BackgroundRequest.LongestDuration;

    private static readonly TimeSpan ShortestUsualDuration = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan HandOverTime = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan MemberPoll = TimeSpan.FromSeconds(1);

    private readonly PlantPlan _plant;
    private readonly NodeServices _node;
    private readonly ActorSystem _system;

    internal StationCommands(PlantPlan plant, NodeServices node, ActorSystem system) =>
        (_plant, _node, _system) = (plant, node, system);

    /// <summary>Why the station waits for a reset, or null if it does not. Every node knows.</summary>
    public Trip? TripOf(string station) => StationMemory.TripOf(_node.Facts, station);

    public Task<CommandOutcome> ResetAsync(string station, string by, CancellationToken cancellation) =>
        SendAsync(new ResetStation(PlanOf(_plant, station).Name, PathControl.Checked(by)), ResetPatience, cancellation);

    public Task<CommandOutcome> RecordBackgroundAsync(
        string station, BackgroundRequest request, string by, CancellationToken cancellation) =>
        SendAsync(CommandFor(PlanOf(_plant, station), request, PathControl.Checked(by)), RecordingPatience, cancellation);

    private static RecordBackground CommandFor(StationPlan station, BackgroundRequest request, string by)
    {
        var names = station.Paths.Select(path => path.Name).ToList();
        if (station.Capture is not null)
            throw new InputException(
                $"station {station.Name} plays a capture, whose background is the file that the plant names.");
        if (request.Paths.Except(names).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                $"station {station.Name} has no path {Wording.Quoted(unknown)}. "
                + $"Choose {Wording.OneOf(names.Select(Wording.Quoted))}.");
        }

        if (request.Duration <= TimeSpan.Zero || request.Duration > BackgroundRequest.LongestDuration)
            throw new InputException(
                $"a background takes more than 0 and at most {BackgroundRequest.LongestDuration.TotalSeconds} s.");

        var seconds = request.Duration?.TotalSeconds
            ?? Math.Clamp(ResultsAveraged * station.AverageFrames * station.FrameIntervalS,
            ShortestUsualDuration.TotalSeconds, BackgroundRequest.LongestDuration.TotalSeconds);
        return new(station.Name, [.. request.Paths.IsEmpty ? names : request.Paths.Distinct()],
            (int)Math.Ceiling(seconds / station.FrameIntervalS), request.Force, by);
    }

    private static StationPlan PlanOf(PlantPlan plant, string name) =>
        plant.Stations.FirstOrDefault(station => station.Name == name) ?? throw new InputException(
            $"there is no station {Wording.Quoted(name)}. "
            + $"Choose {Wording.OneOf(plant.Stations.Select(station => Wording.Quoted(station.Name)))}.");

    private async Task<CommandOutcome> SendAsync(IStationMessage command, TimeSpan patience, CancellationToken cancellation)
    {
        for (var since = _node.Time.GetTimestamp(); ; await Task.Delay(RetryInterval, _node.Time, cancellation))
        {
            var outcome = await AskEveryNodeAsync(command, patience, cancellation);
            if (outcome.Verdict != Verdict.Unavailable || _node.Time.GetElapsedTime(since) > HandOverTime)
                return outcome;
        }
    }

    private async Task<CommandOutcome> AskEveryNodeAsync(
        IStationMessage command, TimeSpan patience, CancellationToken cancellation)
    {
        var cluster = Akka.Cluster.Cluster.Get(_system);
        var others = _node.Stations.ContainsKey(command.Station) ? [] : Reachable(cluster).Except([cluster.SelfAddress]);
        var answers = others.Append(cluster.SelfAddress).Select(node => AskAsync(cluster, node, command, patience, cancellation));
        CommandOutcome? outcome = null;
        await foreach (var answer in Task.WhenEach(answers.ToList()))
        {
            if ((outcome = await answer).Verdict != Verdict.Unavailable)
                break;
        }

        return outcome!;
    }

    // A recording may take minutes, so the wait also ends when the node is lost.
    private async Task<CommandOutcome> AskAsync(
        Akka.Cluster.Cluster cluster, Address node, IStationMessage command, TimeSpan patience, CancellationToken cancellation)
    {
        var isSelf = node == cluster.SelfAddress;
        var answer = _system.ActorSelection($"{(isSelf ? "" : node)}/user/{StationDesk.Name}")
            .Ask<CommandOutcome>(command, patience, cancellation);
        while (!answer.IsCompleted && !cluster.IsTerminated && (isSelf || Reachable(cluster).Contains(node)))
            await Task.WhenAny(answer, Task.Delay(MemberPoll, _node.Time, CancellationToken.None));

        cancellation.ThrowIfCancellationRequested();
        return answer.IsCompletedSuccessfully
            ? await answer
            : new(Verdict.Unavailable, $"station {command.Station} did not answer");
    }

    private static IEnumerable<Address> Reachable(Akka.Cluster.Cluster cluster) =>
        cluster.State.Members.Except(cluster.State.Unreachable).Select(member => member.Address);
}
