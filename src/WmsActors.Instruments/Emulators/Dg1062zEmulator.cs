using System.Buffers.Binary;
using System.Globalization;
using WmsActors.Plant.Model;

namespace WmsActors.Instruments.Emulators;

/// <summary>The DG1062Z. Like the real one, it clamps what is out of range and logs no error for that.</summary>
internal sealed class Dg1062zEmulator : ScpiInstrument
{
    private const string Source = "[:SOURce#]";
    private const int MinPacketPoints = 8, MaxPacketPoints = 8192, MaxTextPoints = 16_384, MaxPoints = 8 << 20;
    private const double Infinite = 9.9e37;

    private readonly GeneratorChannel[] _channels = [new(), new()];
    private readonly List<ushort>[] _uploads = [[], []];

    public Dg1062zEmulator(EmulatedBench bench, GeneratorPlan plan)
        : base(bench, plan.Link.Serial, "\n")
    {
        Define("*IDN", null, _ => $"Rigol Technologies,{(IsImpostor ? "DS1054Z" : "DG1062Z")},{Serial},00.01.12");
        Define("*OPC", _ => { }, _ => 1);
        Define("*CLS", _ => ClearErrors());
        Define("*RST", _ => PowerCycle());
        Define(":SYSTem:ERRor", null, _ => NextError());
        DefineOutput();
        DefineWaves();
        DefineArbitrary();
    }

    /// <param name="channel">From 1.</param>
    public GeneratorChannel this[int channel] => _channels[channel - 1];

    public override void PowerCycle()
    {
        base.PowerCycle();
        Array.Fill(_channels, new() { StartedAtS = Bench.NowS });
        Array.ForEach(_uploads, upload => upload.Clear());
    }

    private static string Digits(double value) => value.ToString("0.000000E+00", CultureInfo.InvariantCulture);

    private static GeneratorChannel Tuned(GeneratorChannel channel, double hz) => channel with
    {
        FrequencyHz = Math.Clamp(hz, 1e-6, channel.Function switch { "RAMP" => 1e6, "USER" => 20e6, "SQU" => 25e6, _ => 60e6 }),
    };

    private static GeneratorChannel Scaled(GeneratorChannel channel, double vpp) => Shifted(
        channel with { OpenVpp = Math.Clamp(vpp / channel.CountedShare, 0.004, 2 * GeneratorPlan.MaxOpenCircuitV) },
        channel.OpenOffsetV * channel.CountedShare);

    private static GeneratorChannel Shifted(GeneratorChannel channel, double offsetV)
    {
        var roomV = GeneratorPlan.MaxOpenCircuitV - channel.OpenVpp / 2;
        return channel with { OpenOffsetV = Math.Clamp(offsetV / channel.CountedShare, -roomV, roomV) };
    }

    private static GeneratorChannel Clocked(GeneratorChannel channel, double rateHz) =>
        channel with { RateHz = Math.Clamp(rateHz, 1e-6, GeneratorPlan.MaxRateHz) };

    // An argument that is left out is not left alone: it goes back to its default, which for the amplitude is 5 Vpp.
    private static GeneratorChannel Applied(GeneratorChannel channel, ScpiCall call) => Shifted(
        Scaled(channel with { PhaseDegrees = Math.Clamp(NumberOr(call, 3, 0), 0, 360) }, NumberOr(call, 1, 5)),
        NumberOr(call, 2, 0));

    private static string Summary(GeneratorChannel channel) =>
        $"\"{channel.Function},{Digits(1 / channel.PeriodS)},{Digits(channel.OpenVpp * channel.CountedShare)},"
        + $"{Digits(channel.OpenOffsetV * channel.CountedShare)},{Digits(channel.PhaseDegrees)}\"";

    private static double NumberOr(ScpiCall call, int place, double usual) =>
        place < call.Arguments.Length ? call.Number(place) : usual;

    /// <param name="restarts">Whether the change starts the waveform again, so that the channels are no longer aligned.</param>
    private void Setting(
        string header, Func<GeneratorChannel, ScpiCall, GeneratorChannel> set, Func<GeneratorChannel, object>? get = null,
        bool restarts = false) => Define(
        header,
        call => _channels[call.Channel - 1] =
            set(restarts ? this[call.Channel] with { StartedAtS = Bench.NowS } : this[call.Channel], call),
        get is null ? null : call => get(this[call.Channel]) is double number ? Digits(number) : get(this[call.Channel]));

    private void DefineOutput()
    {
        Setting(":OUTPut#[:STATe]", (channel, call) => channel with { IsOn = call.Switch() }, channel => channel.IsOn);
        Setting(":OUTPut#:SYNC[:STATe]", (channel, call) => channel with { HasSync = call.Switch() }, channel => channel.HasSync);
        foreach (var name in (string[])["IMPedance", "LOAD"])
        {
            Setting($":OUTPut#:{name}", (channel, call) => channel with
            {
                LoadOhm = call.Text() is "INF" or "INFINITY" ? Infinite : Math.Round(Math.Clamp(call.Number(), 1, 10_000)),
            }, channel => channel.LoadOhm);
        }

        Setting($"{Source}:VOLTage[:LEVel][:IMMediate][:AMPLitude]",
            (channel, call) => Scaled(channel, call.Number()), channel => channel.OpenVpp * channel.CountedShare);
        Setting($"{Source}:VOLTage[:LEVel][:IMMediate]:OFFSet",
            (channel, call) => Shifted(channel, call.Number()), channel => channel.OpenOffsetV * channel.CountedShare);
        Define($"{Source}:VOLTage:UNIT", call => call.Keyword("VPP"), _ => "VPP");
        foreach (var name in (string[])["SYNChronize", "INITiate"])
        {
            Define($"{Source}:PHASe:{name}", _ =>
                (_channels[0], _channels[1]) =
                    (this[1] with { StartedAtS = Bench.NowS }, this[2] with { StartedAtS = Bench.NowS }));
        }
    }

    private void DefineWaves()
    {
        foreach (var shape in (string[])["SINusoid", "SQUare", "RAMP"])
        {
            Setting($"{Source}:APPLy:{shape}", (channel, call) => Applied(
                Tuned(channel with { Function = ScpiCall.ShortForm(shape) }, NumberOr(call, 0, 1000)), call), restarts: true);
        }

        Define($"{Source}:APPLy", null, call => Summary(this[call.Channel]));
        Setting($"{Source}:FUNCtion[:SHAPe]", (channel, call) =>
            Tuned(channel with { Function = call.Keyword("SINusoid", "SQUare", "RAMP", "USER", "DC") }, channel.FrequencyHz),
            channel => channel.Function, restarts: true);
        Setting($"{Source}:FREQuency[:FIXed]",
            (channel, call) => Tuned(channel, call.Number()), channel => channel.FrequencyHz, restarts: true);
        Setting($"{Source}:PHASe[:ADJust]",
            (channel, call) => channel with { PhaseDegrees = Math.Clamp(call.Number(), 0, 360) },
            channel => channel.PhaseDegrees);
        Setting($"{Source}:FUNCtion:RAMP:SYMMetry", (channel, call) =>
            channel with { RampSymmetry = Math.Clamp(call.Number() / 100, 0, 1) }, channel => 100 * channel.RampSymmetry);

        Setting($"{Source}:SUM[:STATe]", (channel, call) => call.Switch() && (channel.IsBursting || channel.Function == "DC")
            ? throw ScpiException.Conflict
            : channel with { IsSumming = call.Switch() }, channel => channel.IsSumming);
        Define($"{Source}:SUM:INTernal:FUNCtion", call => call.Keyword("SIN"), _ => "SIN");
        Setting($"{Source}:SUM:INTernal:FREQuency",
            (channel, call) => channel with { SumHz = Math.Clamp(call.Number(), 1e-6, 60e6) }, channel => channel.SumHz);
        Setting($"{Source}:SUM:AMPLitude", (channel, call) =>
            channel with { SumShare = Math.Clamp(call.Number() / 100, 0, 1) }, channel => 100 * channel.SumShare);
        Setting($"{Source}:BURSt[:STATe]", (channel, call) =>
            channel with { IsBursting = call.Switch(), IsSumming = channel.IsSumming && !call.Switch() },
            channel => channel.IsBursting);
    }

    private void DefineArbitrary()
    {
        Setting($"{Source}:APPLy:ARBitrary", (channel, call) => Applied(
            Clocked(channel with { Function = "USER", IsPointByPoint = true }, NumberOr(call, 0, 20e6)), call), restarts: true);
        Setting($"{Source}:FUNCtion:ARBitrary:MODE", (channel, call) =>
            channel with { IsPointByPoint = call.Keyword("FREQ", "SRATe") == "SRAT" },
            channel => channel.IsPointByPoint ? "SRATE" : "FREQ", restarts: true);
        Setting($"{Source}:FUNCtion:ARBitrary:SRATe",
            (channel, call) => Clocked(channel, call.Number()), channel => channel.RateHz, restarts: true);
        Setting($"{Source}[:TRACe]:DATA:POINts", (channel, call) =>
            channel with { Codes = new ushort[(int)Math.Clamp(call.Number(1), MinPacketPoints, MaxTextPoints)] },
            channel => channel.Codes.Length, restarts: true);
        Setting($"{Source}[:TRACe]:DATA[:DATA]",
            (channel, call) => WithText(channel, call, level => (level + 1) / 2 * GeneratorChannel.TopCode), restarts: true);
        Setting($"{Source}[:TRACe]:DATA:DAC", (channel, call) => WithText(channel, call, code => code), restarts: true);
        Setting($"{Source}[:TRACe]:DATA:DAC16", WithPacket, restarts: true);
    }

    private static GeneratorChannel WithText(GeneratorChannel channel, ScpiCall call, Func<double, double> codeOf)
    {
        call.Keyword("VOLATILE");
        double[] codes =
            [.. Enumerable.Range(1, call.Arguments.Length - 1).Select(place => Math.Round(codeOf(call.Number(place))))];
        return codes.Length is >= MinPacketPoints and <= MaxTextPoints
            && codes.All(code => code is >= 0 and <= GeneratorChannel.TopCode)
            ? channel with { Function = "USER", Codes = Array.ConvertAll(codes, code => (ushort)code) }
            : throw ScpiException.BadParameter;
    }

    private GeneratorChannel WithPacket(GeneratorChannel channel, ScpiCall call)
    {
        var (upload, block) = (_uploads[call.Channel - 1], call.Block ?? []);
        ushort[] codes =
            [.. block.Chunk(2).Where(pair => pair.Length == 2).Select(pair => BinaryPrimitives.ReadUInt16LittleEndian(pair))];
        if (call.Arguments is not ["VOLATILE", "CON" or "END", ""] || block.Length % 2 != 0 || upload.Count > MaxPoints
            || codes.Length is < MinPacketPoints or > MaxPacketPoints || codes.Max() > GeneratorChannel.TopCode)
        {
            upload.Clear();
            throw new ScpiException(-161, "Invalid block data");
        }

        upload.AddRange(codes);
        if (call.Text(1) == "CON")
            return this[call.Channel];
        channel = channel with { Function = "USER", Codes = [.. upload] };
        upload.Clear();
        return channel;
    }
}
