using Akka.Actor;
using WmsActors.Instruments;
using WmsActors.Instruments.Devices;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Stations;

/// <summary>Owns a station's function generator.</summary>
internal sealed class FunctionGenerator : DeviceActor<IFunctionGenerator>
{
    public FunctionGenerator(StationContext station, IActorRef supervisor)
        : base(station, supervisor, "the function generator", Reasons.GeneratorFault, station.Rack.CreateFunctionGenerator)
    {
        ReceiveAsync<Load>(load =>
            AnswerAsync((device, token) => LoadAsync(device, load, token), CommandTimeout, load.Cancellation));
        ReceiveAsync<Play>(play => AnswerAsync(PlayAsync, CommandTimeout, play.Cancellation));
        ReceiveAsync<Silence>(_ => AnswerAsync((device, token) => device.StopAsync(token), CommandTimeout));
    }

    private async Task LoadAsync(IFunctionGenerator device, Load load, CancellationToken cancellation)
    {
        await device.LoadAsync(load.Drive, cancellation);
        IsSetUp = true;
    }

    // Minutes may have passed since loading, and a generator that lost its power meanwhile would play its default: volts.
    private async Task PlayAsync(IFunctionGenerator device, CancellationToken cancellation)
    {
        RequireSetUp();
        await device.CheckAsync(cancellation);
        await device.StartAsync(cancellation);
    }

    internal sealed record Load(FrameDrive Drive, CancellationToken Cancellation);

    internal sealed record Play(CancellationToken Cancellation);

    internal sealed record Silence;
}
