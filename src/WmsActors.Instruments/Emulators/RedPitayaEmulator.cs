using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using WmsActors.Instruments.Simulation;
using WmsActors.Plant.Model;

namespace WmsActors.Instruments.Emulators;

/// <summary>
/// The Red Pitaya's SCPI server: one buffer for each start, and a trigger status that says TD when there is none.
/// </summary>
internal sealed class RedPitayaEmulator : ScpiInstrument
{
    private const int Samples = RedPitayaPlan.BufferSamples;

    private readonly RedPitayaPlan _plan;
    private readonly SimulatedConverter _converter;
    private readonly HashSet<string> _outputs = [], _highPins = [];
    private Acquisition _settings = new();
    private Capture? _capture;
    private bool _isStarted, _isLittleEndian;
    private string _source = "DISABLED";
    private long _captures;

    public RedPitayaEmulator(EmulatedBench bench, RedPitayaPlan plan, StationSimulation simulation)
        : base(bench, plan.Link.Serial, "\r\n")
    {
        // The plant file's range is how the jumpers are set.
        (_plan, _converter) = (plan, new(simulation with { RangeV = plan.RangeV }));
        Define("*IDN", null, _ => IsImpostor ? $"Keysight,DSOX1204G,{Serial},2.12" : $"REDPITAYA,INSTR2020,{Serial},2.00-30");
        Define("*OPC", _ => { }, _ => 1);
        Define("*CLS", _ => ClearErrors());
        Define("*STB", null, _ => ErrorCount > 0 ? 1 << 2 : 0);
        Define(":SYSTem:ERRor[:NEXT]", null, _ => NextError());
        Define(":SYSTem:ERRor:COUNt", null, _ => ErrorCount);
        DefineSettings();
        DefineCapture();
        DefinePins();
    }

    public bool IsWaiting => _isStarted && _source == "EXT_PE";

    public bool IsPurgePinHigh => _highPins.Contains($"DIO{_plan.PurgePin}_P");

    public override void PowerCycle()
    {
        base.PowerCycle();
        Reset();
        (_capture, _isLittleEndian) = (null, false);
        _outputs.Clear();
        _highPins.Clear();
    }

    public void Trigger(Exposure exposure)
    {
        var rateHz = RedPitayaPlan.ClockHz / _settings.Decimation;
        _capture = new(exposure, new((_settings.Delay - Samples / 2) / rateHz, rateHz, Samples), _settings.Averages, _captures++);
        _source = "DISABLED";
    }

    private static int Whole(ScpiCall call, Func<int, bool> isAllowed) =>
        call.Number() is var number && double.IsInteger(number) && Math.Abs(number) < int.MaxValue && isAllowed((int)number)
            ? (int)number
            : throw ScpiException.BadParameter;

    private void Reset() => (_settings, _isStarted, _source) = (new(), false, "DISABLED");

    private void DefineSettings()
    {
        Define(":ACQ:RST", _ => Reset());
        Define(":ACQ:DEC", call => _settings = _settings with
        {
            Decimation = Whole(call, factor => BitOperations.IsPow2(factor) && factor <= RedPitayaPlan.MaxDecimation),
        }, _ => _settings.Decimation);
        Define(":ACQ:DEC:Factor",
            call => _settings = _settings with { Decimation = Whole(call, RedPitayaPlan.CanDecimateBy) },
            _ => _settings.Decimation);
        Define(":ACQ:AVG", call => _settings = _settings with { Averages = call.Switch() }, _ => _settings.Averages);
        Define(":ACQ:SOUR#:GAIN",
            call => _settings = _settings with { Gains = _settings.Gains.SetItem(call.Channel - 1, call.Keyword("LV", "HV")) },
            call => _settings.Gains[call.Channel - 1]);
        Define(
            ":ACQ:DATA:UNITS", call => _settings = _settings with { Units = call.Keyword("VOLTS", "RAW") }, _ => _settings.Units);
        Define(":ACQ:DATA:FORMAT", call => _settings = _settings with { Format = call.Keyword("ASCII", "BIN") },
            _ => _settings.Format);
        Define(":ACQ:DATA:BYTE:ORDER",
            call => _isLittleEndian = call.Keyword("BEND", "LEND") == "LEND", _ => _isLittleEndian ? "LEND" : "BEND");
        Define(":ACQ:TRIG:DLY",
            call => _settings = _settings with { Delay = Whole(call, delay => delay >= -Samples / 2) }, _ => _settings.Delay);
        Define(":ACQ:BUF:SIZE", null, _ => Samples);
    }

    private void DefineCapture()
    {
        Define(":ACQ:START", _ => (_isStarted, _source, _capture) = (true, "DISABLED", null));
        Define(":ACQ:STOP", _ => _isStarted = false);
        Define(":ACQ:TRIG", call =>
        {
            _source =
                call.Keyword("DISABLED", "NOW", "CH1_PE", "CH1_NE", "CH2_PE", "CH2_NE", "EXT_PE", "EXT_NE", "AWG_PE", "AWG_NE");
            if (_isStarted && _source == "NOW")
                Trigger(Bench.ExposeNow());
        });
        Define(":ACQ:TRIG:STAT", null, _ => _source == "DISABLED" ? "TD" : "WAIT");
        Define(":ACQ:TRIG:FILL", null, _ => _capture?.FullAtS <= Bench.NowS ? 1 : 0);
        Define(":ACQ:SOUR#:DATA", null, call => _settings.Format == "ASCII" ? AsText(call.Channel) : AsBlock(call.Channel));
    }

    private void DefinePins()
    {
        Define(":DIG:PIN:DIR", call =>
        {
            _outputs.Remove(PinIn(call, 1));
            if (call.Keyword("OUT", "IN") == "OUT")
                _outputs.Add(PinIn(call, 1));
        });
        Define(":DIG:PIN", call =>
        {
            if (!_outputs.Contains(PinIn(call, 0)))
                throw ScpiException.Conflict;
            if (call.Number(1) != 0)
                _highPins.Add(call.Text());
            else
                _highPins.Remove(call.Text());
        }, call => _highPins.Contains(PinIn(call, 0)) ? 1 : 0);
    }

    private static string PinIn(ScpiCall call, int place) =>
        call.Text(place) is ['D', 'I', 'O', >= '0' and <= '7', '_', 'P' or 'N'] and var pin
            ? pin
            : throw ScpiException.BadParameter;

    private short[] CountsOf(int input)
    {
        var counts = new short[Samples];
        if (_capture is not { } capture)
            return counts;

        // The mean over a sample's interval, to second order.
        var volts = Bench.Optics.Render(capture.Exposure, input, capture.Sampling);
        if (capture.IsAveraged)
            volts = [.. volts.Select(
                (value, n) => (22 * value + volts[Math.Max(n - 1, 0)] + volts[Math.Min(n + 1, Samples - 1)]) / 24)];
        _converter.Digitize(volts, input, capture.Number, capture.Exposure.IsPurged, counts);

        // What has not been sampled yet is not there to read.
        var taken = Samples - (capture.FullAtS - Bench.NowS) * capture.Sampling.RateHz;
        counts.AsSpan((int)Math.Clamp(taken, 0, Samples)).Clear();
        return counts;
    }

    // A gain setting that differs from the jumpers changes only the arithmetic.
    private double UnitsPerCount(int input) => _settings.Units == "RAW" ? 1
        : _converter.Scale.VoltsPerCount / _plan.RangeV * (_settings.Gains[input - 1] == "HV" ? 20 : 1);

    private string AsText(int input) => "{" + string.Join(',', CountsOf(input).Select(count =>
        (count * UnitsPerCount(input)).ToString("0.######", CultureInfo.InvariantCulture))) + "}";

    private byte[] AsBlock(int input)
    {
        var (counts, voltsPerCount, isRaw) = (CountsOf(input), UnitsPerCount(input), _settings.Units == "RAW");
        var size = isRaw ? sizeof(short) : sizeof(float);
        var block = new byte[size * counts.Length];
        for (var sample = 0; sample < counts.Length; sample++)
        {
            var bytes = block.AsSpan(size * sample, size);
            if (isRaw)
                BinaryPrimitives.WriteInt16BigEndian(bytes, counts[sample]);
            else
                BinaryPrimitives.WriteSingleBigEndian(bytes, (float)(counts[sample] * voltsPerCount));
            if (_isLittleEndian)
                bytes.Reverse();
        }

        return block;
    }

    private sealed record Acquisition(
        int Decimation = 1, bool Averages = true, string Units = "VOLTS", string Format = "ASCII", int Delay = 0)
    {
        public ImmutableArray<string> Gains { get; init; } = ["LV", "LV"];
    }

    private sealed record Capture(Exposure Exposure, Sampling Sampling, bool IsAveraged, long Number)
    {
        public double FullAtS => Exposure.TimeS + Sampling.FirstS + Sampling.Count / Sampling.RateHz;
    }
}
