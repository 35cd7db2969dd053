using WmsActors.Plant.Model;

namespace WmsActors.Instruments.Emulators;

/// <summary>One station's emulated instruments, and the cables between them.</summary>
/// <remarks>
/// Nothing runs by itself. Between two commands no setting changes, so <see cref="Advance"/> can work out what happened.
/// </remarks>
internal sealed class EmulatedBench
{
    private readonly StationPlan _station;
    private readonly TimeProvider _time;
    private readonly long _start;

    /// <param name="pace">Scales the instruments' own delays, so that tests need not wait for them.</param>
    public EmulatedBench(StationPlan station, TimeProvider time, double pace)
    {
        (_station, _time, _start, Pace) = (station, time, time.GetTimestamp(), pace);
        Optics = new(station);
        Generator = new(this, station.Generator!);
        Lasers = [.. station.Lasers.Select(laser => new Ldc501Emulator(this, laser))];
        Board = station.Digitiser is RedPitayaPlan board ? new(this, board, station.Simulate) : null;
    }

    /// <summary>Held for every use of the bench and its instruments.</summary>
    public Lock Gate { get; } = new();

    public double Pace { get; }

    /// <summary>The time of the last <see cref="Advance"/>, since the bench was made.</summary>
    public double NowS { get; private set; }

    public EmulatedOptics Optics { get; }

    public Dg1062zEmulator Generator { get; }

    public ImmutableArray<Ldc501Emulator> Lasers { get; }

    public RedPitayaEmulator? Board { get; }

    public bool IsPurgedByHand { get; set; }

    public bool IsPurged => IsPurgedByHand || Board is { IsPurgePinHigh: true };

    /// <summary>Is told of each command before it runs.</summary>
    public Action<EmulatedInstrument, string>? Observer { get; set; }

    // The sync output of the first laser's channel is wired to the trigger input.
    private GeneratorChannel Sync => InputOf(0);

    public void Advance()
    {
        var beforeS = NowS;
        NowS = _time.GetElapsedTime(_start).TotalSeconds;
        foreach (var (place, laser) in Lasers.Index())
            laser.Controller.Advance(NowS, InputOf(place));
        if (Board is { IsWaiting: true } && TriggerAfter(beforeS) is { } exposure)
            Board.Trigger(exposure);
    }

    /// <summary>The first rising edge of the sync output after a time; null if it has not come yet.</summary>
    public Exposure? TriggerAfter(double timeS)
    {
        var cycles = Math.Max(0, Math.Floor((timeS - Sync.StartedAtS) / Sync.PeriodS) + 1);
        var edgeS = Sync.StartedAtS + cycles * Sync.PeriodS;
        return Sync is { HasSync: true, IsOn: true } && edgeS <= NowS ? Expose(edgeS, cycles) : null;
    }

    /// <summary>The rack as it is now, for a trigger that has nothing to do with the generator.</summary>
    public Exposure ExposeNow() => Expose(NowS, (NowS - Sync.StartedAtS) / Sync.PeriodS);

    private GeneratorChannel InputOf(int laser) => Generator[_station.Lasers[laser].Controller!.GeneratorChannel];

    private Exposure Expose(double timeS, double syncCycles) => new(timeS, [.. Lasers.Select((laser, place) =>
    {
        // Written so that it is exactly 0, frame after frame, for channels that are aligned.
        var input = InputOf(place);
        var inputTimeS = Sync.StartedAtS - input.StartedAtS + syncCycles % 1 * input.PeriodS
            + syncCycles * (Sync.PeriodS - input.PeriodS);
        return (laser.Controller.DriveFrom(input, inputTimeS), laser.Controller.TemperatureC);
    })], IsPurged);
}
