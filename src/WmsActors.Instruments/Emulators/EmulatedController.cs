using System.Collections.Frozen;
using WmsActors.Instruments.Devices;
using WmsActors.Plant.Model;

namespace WmsActors.Instruments.Emulators;

/// <summary>What is behind the emulated LDC501's protocol: its settings, current source, TEC and trips.</summary>
/// <remarks>It starts as a careless user would leave it: turning it on as it is would destroy the diode.</remarks>
/// <param name="pace">Scales the safety delay and the TEC's time constant.</param>
internal sealed class EmulatedController(LaserPlan laser, double pace)
{
    private const double SafetyDelayS = 3, TecTimeConstantS = 0.2, AmbientC = 22;
    private const double LowBandwidthHz = 10e3, HighBandwidthHz = 1.2e6;

    private static readonly string[] Switch = ["OFF", "ON"], Answer = ["NO", "YES"], Level = ["LOW", "HIGH"];

    private readonly ControllerPlan _plan = laser.Controller!;
    private readonly Dictionary<string, int> _tokens = new() { ["TERM"] = 3, ["RNGE"] = 1, ["MODU"] = 1, ["TMOD"] = 1 };
    private readonly Dictionary<string, double> _numbers = new()
    {
        ["SILM"] = 500,
        ["SILD"] = Math.Min(500, 1.5 * laser.Controller!.CurrentLimitMa),
        ["SVLM"] = 10,
        ["TEMP"] = 20,
        ["TMIN"] = 0,
        ["TMAX"] = 50,
        ["TILM"] = 4.5,
        ["TVLM"] = 8.5,
    };

    private double _nowS, _currentFromS;
    private int _events;

    /// <summary>The settings that take a token, and the words for its values from 0.</summary>
    public static FrozenDictionary<string, string[]> Words { get; } = new Dictionary<string, string[]>
    {
        ["TERM"] = ["NONE", "CR", "LF", "CRLF", "LFCR"],
        ["TOKN"] = Switch,
        ["LDON"] = Switch,
        ["MODU"] = Switch,
        ["TEON"] = Switch,
        ["RNGE"] = Level,
        ["SIBW"] = Level,
        ["AILM"] = Answer,
        ["ATOF"] = Answer,
        ["SMOD"] = ["CC", "CP"],
        ["TMOD"] = ["CC", "CT"],
    }.ToFrozenDictionary();

    public bool IsInterlockOpenByHand { get; set; }

    public bool IsInterlockOpen => IsInterlockOpenByHand
        || (_nowS - laser.Simulate.InterlockOpenFromS is >= 0 and var openForS
            && !(openForS >= laser.Simulate.InterlockOpenForS));

    public double TemperatureC { get; private set; } = AmbientC;

    /// <summary>The most that has ever flowed through the diode.</summary>
    public double PeakMa { get; private set; }

    /// <summary>The most that the source was ever asked for, before its clamp.</summary>
    public double PeakDemandMa { get; private set; }

    /// <summary>What its meter shows, which is too slow for the modulation.</summary>
    public double CurrentMa { get; private set; }

    public bool IsEmitting => Is("LDON") && _nowS >= _currentFromS;

    // The plant file's gain is the true one, on the plant file's range.
    private double MaPerOpenV => !Is("MODU") ? 0
        : _plan.ModulationGainMaPerV * FullScaleMa / (int)_plan.Range / _plan.OpenCircuitV(1);

    private double FullScaleMa => (int)(Is("RNGE") ? CurrentRange.High : CurrentRange.Low);

    public static double VoltsAt(double currentMa) => currentMa > 0 ? 0.9 + 0.005 * currentMa : 0;

    public int Token(string name) => _tokens.GetValueOrDefault(name);

    public bool HasNumber(string name) => _numbers.ContainsKey(name);

    public double Number(string name) => _numbers[name];

    public int TakeEvents() => Interlocked.Exchange(ref _events, 0);

    public bool TrySetToken(string name, int value)
    {
        if (value != Token(name) && (name is "RNGE" or "SMOD" ? Is("LDON") : name == "LDON" && value == 1 && IsInterlockOpen))
            return false;
        if (name == "LDON" && !Is("LDON"))
            _currentFromS = _nowS + SafetyDelayS * pace;
        _tokens[name] = value;
        return name != "RNGE" || TrySetNumber("SILM", Math.Min(Number("SILM"), FullScaleMa));
    }

    public bool TrySetNumber(string name, double value)
    {
        var (least, most) = name switch
        {
            "SILM" => (0, FullScaleMa),
            "SILD" => (0, Number("SILM")),
            "SVLM" => (0.1, 10),
            "TEMP" => (Number("TMIN"), Number("TMAX")),
            "TMIN" => (-150, Number("TMAX")),
            "TMAX" => (Number("TMIN"), 250),
            "TILM" => (-4.5, 4.5),
            _ => (-8.5, 8.5),
        };
        if (value < least || value > most)
            return false;

        // A limit drags its set point with it.
        _numbers[name] = Math.Round(value, 3);
        _numbers["SILD"] = Math.Min(Number("SILD"), Number("SILM"));
        _numbers["TEMP"] = Math.Clamp(Number("TEMP"), Number("TMIN"), Number("TMAX"));
        return true;
    }

    public void Trip(LaserTrip cause)
    {
        _tokens["LDON"] = 0;
        _events |= cause switch
        {
            LaserTrip.OverVoltage => 1 << 10,
            LaserTrip.OpenCircuit => 1 << 11,
            LaserTrip.TecOff => 1 << 12,
            LaserTrip.TooHot => 1 << 13,
            LaserTrip.TooCold => 1 << 14,
            LaserTrip.SensorFault => 1 << 15,
            _ => 0,
        };
    }

    public void PowerCycle() => (_tokens["LDON"], _tokens["TEON"], _events) = (0, 0, 0);

    /// <summary>Lets time pass, during which the modulation input has had this signal.</summary>
    public void Advance(double nowS, GeneratorChannel input)
    {
        var targetC = Is("TEON") && Is("TMOD") ? Number("TEMP") : AmbientC;
        TemperatureC = targetC + (TemperatureC - targetC) * Math.Exp((_nowS - nowS) / (TecTimeConstantS * pace));
        bool Reaches(double? timeS) => _nowS <= timeS && timeS < nowS;
        var (trips, opens) = (Reaches(laser.Simulate.TripAtS), Reaches(laser.Simulate.InterlockOpenFromS));
        _nowS = nowS;

        var demandMa = IsEmitting ? Number("SILD") + MaPerOpenV * input.PeakOpenV : 0;
        var peakMa = Math.Clamp(demandMa, 0, Number("SILM"));
        (PeakMa, PeakDemandMa) = (Math.Max(PeakMa, peakMa), Math.Max(PeakDemandMa, demandMa));
        if (trips)
            Trip(LaserTrip.OverVoltage);
        else if (opens || IsInterlockOpen || (Is("AILM") && demandMa > peakMa))
            Trip(LaserTrip.SwitchedOff);
        else if (Is("LDON") && Is("ATOF") && !Is("TEON"))
            Trip(LaserTrip.TecOff);
        else if (VoltsAt(peakMa) > Number("SVLM"))
            Trip(LaserTrip.OverVoltage);
        CurrentMa =
            IsEmitting ? Math.Clamp(Number("SILD") + MaPerOpenV * (input.IsOn ? input.OpenOffsetV : 0), 0, Number("SILM")) : 0;
    }

    /// <summary>What the source makes of a signal, as it is set now; null while it is off.</summary>
    public DiodeDrive? DriveFrom(GeneratorChannel input, double inputTimeS) => IsEmitting
        ? new(Number("SILD"), Number("SILM"), MaPerOpenV, Is("SIBW") ? HighBandwidthHz : LowBandwidthHz, input, inputTimeS)
        : null;

    private bool Is(string name) => Token(name) == 1;
}
