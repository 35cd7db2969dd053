using System.Buffers.Binary;
using System.Numerics;
using WmsActors.Instruments.Devices;
using WmsActors.Plant.Model;
using WmsActors.Signals;

namespace WmsActors.Instruments.Drivers;

/// <summary>A Red Pitaya STEMlab 125-14 through its SCPI server: one triggered capture for each frame interval.</summary>
/// <remarks>
/// The board stamps nothing, so a frame's time is when its buffer was seen to be full. A capture that is a little late
/// is made up for; only when the reader has fallen well behind are numbers skipped.
/// </remarks>
internal sealed class RedPitaya(
    StationPlan station, RedPitayaPlan plan, PurgeValve? valve, Action<Identity> identified, TimeProvider time, Action? fence)
    : IDaqCard
{
    private const string NextError = "SYST:ERR:NEXT?";

    // Calibration can put a reading a little past the range, but not this far.
    private const double MostOverRange = 1.5;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(4);
    private static readonly TimeSpan MostLateness = TimeSpan.FromSeconds(2);

    private readonly InstrumentConnection _connection = new(plan.Link, "\r\n", time, fence);
    private readonly byte[] _buffer = new byte[RedPitayaPlan.BufferSamples * sizeof(float)];
    private FrameLayout? _layout;
    private long? _firstStart;
    private long _next;

    public bool IsConnected => _connection.IsUsable;

    private IEnumerable<int> Inputs => station.Etalon?.Channel is { } etalon ? plan.Channels.Append(etalon) : plan.Channels;

    public async Task ConnectAsync(CancellationToken cancellation)
    {
        await _connection.OpenAsync(cancellation);
        identified(await Identity.RequireAsync(_connection, plan.Link, "a Red Pitaya",
            found =>
                found.Maker.Replace(" ", "", StringComparison.Ordinal).Equals("REDPITAYA", StringComparison.OrdinalIgnoreCase),
            cancellation));
        await ScpiErrors.DiscardAsync(_connection, NextError, cancellation);
    }

    public async Task CheckAsync(CancellationToken cancellation)
    {
        await ScpiErrors.RequireNoneAsync(_connection, NextError, "a check", cancellation);
        foreach (var setting in _layout is null ? [] : SettingsFor(_layout))
            await setting.ConfirmAsync(_connection, cancellation);
    }

    public async Task ArmAsync(FrameLayout layout, CancellationToken cancellation)
    {
        if (layout.SamplesPerFrame > RedPitayaPlan.BufferSamples)
            throw new DeviceException($"a frame of {layout.SamplesPerFrame} samples does not fit its buffer");

        // Only recent versions know the second command. The others have this order anyway, and log an error.
        await _connection.SendAsync("ACQ:RST", cancellation);
        await _connection.SendAsync("ACQ:DATA:BYTE:ORDER BEND", cancellation);
        await ScpiErrors.DiscardAsync(_connection, NextError, cancellation);
        foreach (var setting in SettingsFor(layout))
            await RunAsync(setting.Command, cancellation);
        if (await _connection.QueryNumberAsync("ACQ:BUF:SIZE?", cancellation) is not RedPitayaPlan.BufferSamples and var size)
            throw new DeviceException($"its buffer holds {size} samples, not {RedPitayaPlan.BufferSamples}");

        (_layout, _firstStart, _next) = (layout, null, 0);
        await CheckAsync(cancellation);
        if (valve is not null)
            await valve.RestoreAsync(this, cancellation);
    }

    public async Task<Frame?> ReadAsync(CancellationToken cancellation)
    {
        var layout = _layout ?? throw new DeviceException("the card is not armed");
        await WaitForTurnAsync(TimeSpan.FromSeconds(plan.FrameIntervalS(layout)), cancellation);

        // The source must be set after starting, and TD is also the answer while there is none: hence the error checks.
        await RunAsync("ACQ:START", cancellation);
        await RunAsync("ACQ:TRIG EXT_PE", cancellation);
        var patience = TimeSpan.FromSeconds(2 * RedPitayaPlan.CaptureS(layout)) + plan.Link.Timeout;
        if (!await PollAsync("ACQ:TRIG:STAT?", ["WAIT", "TD"], patience, cancellation))
            throw new DeviceException("it gets no trigger: check the cable from the generator's sync output to DIO0_P");
        if (!await PollAsync("ACQ:TRIG:FILL?", ["0", "1"], patience, cancellation))
            throw new DeviceException("its buffer does not fill");

        var tailS = (RedPitayaPlan.BufferSamples - layout.SamplesPerFrame) / layout.SampleRateHz;
        var end = time.GetTimestamp() - (long)(tailS * time.TimestampFrequency);
        var blocks = new List<SampleBlock>();
        foreach (var input in Inputs)
        {
            await _connection.QueryBlockAsync($"ACQ:SOUR{input}:DATA?", _buffer, cancellation);
            blocks.Add(Decode(layout.SamplesPerFrame));
        }

        var paths = plan.Channels.Length;
        return new(_next++, end, [.. blocks.Take(paths)]) { Etalon = blocks.ElementAtOrDefault(paths) };
    }

    public async Task DisarmAsync(CancellationToken cancellation)
    {
        _layout = null;
        await RunAsync("ACQ:STOP", cancellation);
    }

    /// <summary>Drives the digital output DIO<paramref name="pin"/>_P, and says whether that changed it.</summary>
    public async Task<bool> SetPinAsync(int pin, bool high, CancellationToken cancellation)
    {
        var wasHigh = await _connection.QuerySwitchAsync($"DIG:PIN? DIO{pin}_P", cancellation);
        await RunAsync($"DIG:PIN:DIR OUT,DIO{pin}_P", cancellation);
        await RunAsync($"DIG:PIN DIO{pin}_P,{(high ? 1 : 0)}", cancellation);
        return await _connection.QuerySwitchAsync($"DIG:PIN? DIO{pin}_P", cancellation) == high
            ? wasHigh != high
            : throw new DeviceException($"DIO{pin}_P does not go {(high ? "high" : "low")}");
    }

    public void Dispose() => _connection.Dispose();

    private Setting[] SettingsFor(FrameLayout layout)
    {
        var decimation = RedPitayaPlan.DecimationFor(layout);
        return
        [
            // Older versions have only the first form.
            Setting.Number(BitOperations.IsPow2(decimation) ? "ACQ:DEC" : "ACQ:DEC:Factor", decimation),

            // Averaging the skipped samples is a low-pass, which would weaken the higher harmonics.
            Setting.Switch("ACQ:AVG", false),
            .. Inputs.Select(input => Setting.Word($"ACQ:SOUR{input}:GAIN", plan.RangeV > 1 ? "HV" : "LV")),
            Setting.Word("ACQ:DATA:UNITS", "VOLTS"),
            Setting.Word("ACQ:DATA:FORMAT", "BIN"),

            // This puts the trigger at the first sample.
            Setting.Number("ACQ:TRIG:DLY", RedPitayaPlan.BufferSamples / 2),
        ];
    }

    private async Task WaitForTurnAsync(TimeSpan interval, CancellationToken cancellation)
    {
        var lateness = time.GetElapsedTime(_firstStart ??= time.GetTimestamp()) - _next * interval;
        if (lateness < TimeSpan.Zero)
            await Task.Delay(-lateness, time, cancellation);
        else if (lateness > MostLateness)
            _next += (long)(lateness / interval);
    }

    /// <summary>Asks until the reply is the second of two words; false if patience runs out.</summary>
    private async Task<bool> PollAsync(string query, string[] words, TimeSpan patience, CancellationToken cancellation)
    {
        var start = time.GetTimestamp();
        while (true)
        {
            var isLastTry = time.GetElapsedTime(start) > patience;
            if (await _connection.QueryChoiceAsync(query, words, cancellation) == 1)
                return true;
            if (isLastTry)
                return false;
            await Task.Delay(Poll, time, cancellation);
        }
    }

    private SampleBlock Decode(int samples)
    {
        var block = SampleBlock.OfVolts(samples, out var volts);
        for (var sample = 0; sample < samples; sample++)
        {
            volts[sample] = BinaryPrimitives.ReadSingleBigEndian(_buffer.AsSpan(sample * sizeof(float)));
            if (!(Math.Abs(volts[sample]) <= MostOverRange * plan.RangeV) || float.IsSubnormal(volts[sample]))
            {
                block.Dispose();
                throw new DeviceException($"{plan.Link.Address} gave garbled samples: no input of {plan.RangeV} V reads so");
            }
        }

        return block;
    }

    private async Task RunAsync(string command, CancellationToken cancellation)
    {
        await _connection.SendAsync(command, cancellation);
        await ScpiErrors.RequireNoneAsync(_connection, NextError, command, cancellation);
    }
}
