using WmsActors.Instruments.Devices;
using WmsActors.Plant.Model;

namespace WmsActors.Instruments.Drivers;

/// <summary>The SRS LDC501 laser diode controller.</summary>
/// <remarks>
/// It keeps its settings through a power cycle and its laser on when the connection drops, so no state is assumed. No
/// line comes near the 64 bytes of its input buffer.
/// </remarks>
internal sealed class Ldc501(LaserPlan laser, ControllerPlan plan, Action<Identity> identified, TimeProvider time, Action? fence)
    : ILaserController
{
    private const double ResolutionMa = 0.02, ResolutionK = 0.001, ResolutionV = 0.01, ResolutionA = 0.002;

    // It logs an error this long after the command.
    private static readonly TimeSpan ErrorDelay = TimeSpan.FromMilliseconds(15);
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(50);

    // Its own safety delay is about 3 s.
    private static readonly TimeSpan CurrentTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan TemperatureTimeout = TimeSpan.FromMinutes(8);

    // The bits of LDEV?, with a cause before what it may bring about.
    private static readonly (int Bit, LaserTrip Trip)[] TripBits =
    [
        (15, LaserTrip.SensorFault), (13, LaserTrip.TooHot), (14, LaserTrip.TooCold), (12, LaserTrip.TecOff),
        (11, LaserTrip.OpenCircuit), (10, LaserTrip.OverVoltage),
    ];

    private static readonly Setting TecOn = Setting.Word("TEON", "1", "ON");

    private readonly InstrumentConnection _connection = new(plan.Link, "\n", time, fence);
    private double _trimK;
    private bool _isOn;

    private Setting[] Limits =>
    [
        Setting.Word("SMOD", "CC"),
        Setting.Word("RNGE", plan.Range == CurrentRange.High ? "HIGH" : "LOW"),
        Setting.Number("SILM", plan.CurrentLimitMa, ResolutionMa),
        Setting.Number("SVLM", plan.VoltageLimitV, ResolutionV),

        // Reaching the limit means that the plant file is wrong about the drive: trip, rather than measure a clipped scan.
        Setting.Word("AILM", "YES", "ON"),
        Setting.Word("ATOF", "YES", "ON"),

        // The low bandwidth is 3 dB down at 10 kHz.
        Setting.Word("SIBW", "HIGH"),
        Setting.Number("TILM", plan.TecLimitA, ResolutionA),
        Setting.Number("TVLM", plan.TecLimitV, ResolutionV),
        Setting.Word("TMOD", "CT"),
    ];

    private Setting[] TemperatureLimits =>
        [Setting.Number("TMIN", plan.MinTemperatureC, ResolutionK), Setting.Number("TMAX", plan.MaxTemperatureC, ResolutionK)];

    private double TargetC => Math.Round(plan.TemperatureC + _trimK, 3);

    private Setting Temperature => Setting.Number("TEMP", TargetC, ResolutionK);

    private Setting Bias => Setting.Number("SILD", plan.BiasMa, ResolutionMa);

    public async Task ConnectAsync(CancellationToken cancellation)
    {
        await _connection.OpenAsync(cancellation);

        // The empty line ends whatever the last client left in the buffer, while the lock still makes it harmless.
        foreach (var command in (string[])["", "ULOC 1", "TERM LF", "TOKN ON"])
            await _connection.SendAsync(command, cancellation);
        identified(
            await Identity.RequireAsync(_connection, plan.Link, "an LDC501", found => found.Model == "LDC501", cancellation));
        await ReadErrorsAsync(cancellation);
    }

    public async Task CheckAsync(CancellationToken cancellation)
    {
        if (!_isOn)
        {
            await _connection.QueryChoiceAsync("*OPC?", ["1"], cancellation);
            return;
        }

        if (!await _connection.QuerySwitchAsync("LDON?", cancellation))
            throw await TripAsync(null, cancellation);

        // The controller may be set to keep the laser on through these.
        var readingC = await _connection.QueryNumberAsync("TTRD?", cancellation);
        if (readingC > plan.MaxTemperatureC || readingC < plan.MinTemperatureC)
            throw await TripAsync(readingC > plan.MaxTemperatureC ? LaserTrip.TooHot : LaserTrip.TooCold, cancellation);
        if (!await _connection.QuerySwitchAsync("TEON?", cancellation))
            throw await TripAsync(LaserTrip.TecOff, cancellation);

        foreach (var setting in (Setting[])[.. Limits, .. TemperatureLimits, Temperature, Bias, Setting.Switch("MODU", true)])
            await setting.ConfirmAsync(_connection, cancellation);
    }

    public async Task TurnOnAsync(CancellationToken cancellation)
    {
        await TurnOffAsync(cancellation);
        if (await ReadLatchedTripAsync(cancellation) is { } unreported)
            throw new LaserTripException(unreported);

        foreach (var limit in Limits)
            await SetAsync(limit, cancellation);
        await SetTemperaturesAsync(cancellation);
        await SetAsync(TecOn, cancellation);
        await WaitForTemperatureAsync(cancellation);
        if (await IsInterlockOpenAsync(cancellation))
            throw new LaserTripException(LaserTrip.InterlockOpen);

        // That wait may have been long, and the front panel is not locked.
        await SetAsync(Bias, cancellation);
        foreach (var setting in Limits.Append(Setting.Switch("MODU", false)))
            await setting.ConfirmAsync(_connection, cancellation);
        await _connection.SendAsync("LDON ON", cancellation);
        await WaitForCurrentAsync(cancellation);
        await SetAsync(Setting.Switch("MODU", true), cancellation);
        _isOn = true;
    }

    public async Task TurnOffAsync(CancellationToken cancellation)
    {
        // Not every trip is latched, so one since the last check would be lost here. The line runs whatever the reply.
        if (_isOn && !await _connection.QuerySwitchAsync("LDON?;MODU OFF;LDON OFF", cancellation))
            throw await TripAsync(null, cancellation);
        await SwitchOffAsync(cancellation);
    }

    public async Task TrimAsync(double trimK, CancellationToken cancellation)
    {
        if (!(Math.Abs(trimK) <= laser.MaxTrimK))
            throw new ArgumentOutOfRangeException(
                nameof(trimK), trimK, $"The trim may be at most {laser.MaxTrimK} K either way.");
        _trimK = trimK;
        if (_isOn)
            await SetAsync(Temperature, cancellation);
    }

    public void Dispose() => _connection.Dispose();

    private async Task SwitchOffAsync(CancellationToken cancellation)
    {
        // All are sent before any reply is waited for, so that a bad reply cannot leave the laser on.
        _isOn = false;
        Setting[] steps = [Setting.Switch("MODU", false), Setting.Switch("LDON", false), Setting.Number("SILD", 0, ResolutionMa)];
        foreach (var step in steps)
            await _connection.SendAsync(step.Command, cancellation);
        await ReadErrorsAsync(cancellation);
        foreach (var step in steps)
            await step.ConfirmAsync(_connection, cancellation);
    }

    // What already holds is left alone: a change of mode would disturb a temperature that is stable.
    private async Task SetAsync(Setting setting, CancellationToken cancellation)
    {
        if (await setting.HoldsAsync(_connection, cancellation))
            return;
        await _connection.SendAsync(setting.Command, cancellation);
        await RequireAcceptedAsync(setting.Command, cancellation);
        await setting.ConfirmAsync(_connection, cancellation);
    }

    private async Task RequireAcceptedAsync(string command, CancellationToken cancellation)
    {
        if (await ReadErrorsAsync(cancellation) is not (0, 0) and var (parser, execution))
            throw new DeviceException($"it refused {command}, with command error {parser} and execution error {execution}");
    }

    // There is no queue: only the last code of each kind, which reading clears.
    private async Task<(double Parser, double Execution)> ReadErrorsAsync(CancellationToken cancellation)
    {
        await Task.Delay(ErrorDelay, time, cancellation);
        return (await _connection.QueryNumberAsync("LCME?", cancellation),
            await _connection.QueryNumberAsync("LEXE?", cancellation));
    }

    // The old limits may exclude the new set point, and the new ones the old: widen, move, and narrow.
    private async Task SetTemperaturesAsync(CancellationToken cancellation)
    {
        if (await _connection.QueryNumberAsync("TMIN?", cancellation) > plan.MinTemperatureC)
            await SetAsync(TemperatureLimits[0], cancellation);
        if (await _connection.QueryNumberAsync("TMAX?", cancellation) < plan.MaxTemperatureC)
            await SetAsync(TemperatureLimits[1], cancellation);
        foreach (var setting in TemperatureLimits.Prepend(Temperature))
            await SetAsync(setting, cancellation);
    }

    private async Task WaitForTemperatureAsync(CancellationToken cancellation)
    {
        var (start, stableSince) = (time.GetTimestamp(), (long?)null);
        while (true)
        {
            var readingC = await _connection.QueryNumberAsync("TTRD?", cancellation);
            if (!await _connection.QuerySwitchAsync("TEON?", cancellation))
                throw await TripAsync(LaserTrip.TecOff, cancellation);

            stableSince = Math.Abs(readingC - TargetC) <= plan.StableWithinK ? stableSince ?? time.GetTimestamp() : null;
            if (stableSince is { } since && time.GetElapsedTime(since) >= plan.StableFor)
                return;
            if (time.GetElapsedTime(start) > TemperatureTimeout)
            {
                throw new DeviceException($"its temperature is {readingC} C after {TemperatureTimeout.TotalMinutes} minutes, "
                    + $"and has not settled within {plan.StableWithinK} K of {TargetC} C");
            }

            await Task.Delay(Poll, time, cancellation);
        }
    }

    private async Task WaitForCurrentAsync(CancellationToken cancellation)
    {
        var (start, toleranceMa) = (time.GetTimestamp(), 0.5 + 0.02 * plan.BiasMa);
        while (true)
        {
            await Task.Delay(Poll, time, cancellation);
            var isOn = await _connection.QuerySwitchAsync("LDON?", cancellation);
            var readingMa = await _connection.QueryNumberAsync("RILD?", cancellation);
            if (isOn && Math.Abs(readingMa - plan.BiasMa) <= toleranceMa)
                return;

            // Whether LDON? says ON during the safety delay is not known, so OFF alone is no trip.
            if (!isOn && await ReadCauseAsync(cancellation) is { } cause)
                throw new LaserTripException(cause);
            if (time.GetElapsedTime(start) > CurrentTimeout)
            {
                await SwitchOffAsync(cancellation);
                throw isOn
                    ? new DeviceException($"its current reads {readingMa} mA, and should be {plan.BiasMa}")
                    : new LaserTripException(LaserTrip.SwitchedOff);
            }
        }
    }

    private async Task<bool> IsInterlockOpenAsync(CancellationToken cancellation) =>
        await _connection.QueryChoiceAsync("ILOC?", ["CLOSED", "OPEN"], cancellation) == 1;

    // Reading clears the register.
    private async Task<LaserTrip?> ReadLatchedTripAsync(CancellationToken cancellation)
    {
        var events = (long)await _connection.QueryNumberAsync("LDEV?", cancellation);
        return TripBits.Where(cause => (events >> cause.Bit & 1) == 1).Select(cause => (LaserTrip?)cause.Trip).FirstOrDefault();
    }

    private async Task<LaserTrip?> ReadCauseAsync(CancellationToken cancellation) =>
        await ReadLatchedTripAsync(cancellation) ?? (await IsInterlockOpenAsync(cancellation) ? LaserTrip.InterlockOpen : null);

    /// <summary>Makes sure that a laser which has tripped is off, and finds out why it did.</summary>
    private async Task<LaserTripException> TripAsync(LaserTrip? seen, CancellationToken cancellation)
    {
        try
        {
            await SwitchOffAsync(cancellation);
            seen = await ReadCauseAsync(cancellation) ?? seen;
        }
        catch (Exception error) when (error is DeviceException or OperationCanceledException)
        {
            // It is still a trip. As a mere fault of the connection, it would be tried again.
        }

        return new(seen ?? LaserTrip.SwitchedOff);
    }
}
