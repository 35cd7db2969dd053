using Akka.Actor;
using WmsActors.Instruments;
using WmsActors.Instruments.Devices;

namespace WmsActors.Pipeline.Stations;

/// <summary>Owns a station's function generator.</summary>
internal sealed class FunctionGenerator : DeviceActor<IFunctionGenerator>
{
    public const string Description = "the function generator";

    public FunctionGenerator(StationContext station, IActorRef supervisor)
        : base(station, supervisor, Description, station.Rack.CreateFunctionGenerator)
    {
        ReceiveAsync<Load>(
            load => AnswerAsync((device, token) => device.LoadAsync(load.Drive, token), CommandTimeout, load.Cancellation));
        ReceiveAsync<Play>(play => AnswerAsync((device, token) => device.StartAsync(token), CommandTimeout, play.Cancellation));
        ReceiveAsync<Silence>(_ => AnswerAsync((device, token) => device.StopAsync(token), CommandTimeout));
    }

    internal sealed record Load(FrameDrive Drive, CancellationToken Cancellation);

    internal sealed record Play(CancellationToken Cancellation);

    internal sealed record Silence;
}
