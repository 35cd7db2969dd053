using Akka.Actor;
using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Commands;

/// <summary>Answered with a <see cref="CommandOutcome"/>.</summary>
internal interface IStationMessage : ISerialized
{
    string Station { get; }
}

internal sealed record ResetStation(string Station, string By) : IStationMessage;

internal sealed record RecordBackground(string Station, ImmutableArray<string> Paths, int Frames, bool Force, string By)
    : IStationMessage;

/// <summary>Takes commands from any node for the stations that run on this one, pinned or sharded alike.</summary>
internal sealed class StationDesk : ReceiveActor
{
    public const string Name = "desk";

    public StationDesk(NodeServices node) => Receive<IStationMessage>(command =>
    {
        if (node.Stations.TryGetValue(command.Station, out var station))
            station.Forward(command);
        else
            Sender.Tell(new CommandOutcome(Verdict.Unavailable, $"no node that can be reached runs station {command.Station}"));
    });
}
