using System.Runtime.InteropServices;
using WmsActors.Instruments.Devices;

namespace WmsActors.Instruments.Drivers.NiScope;

/// <summary>The functions of NI's C library that the driver calls, with the signatures of <c>niScope.h</c>.</summary>
/// <remarks>
/// A session is 32 bits on every platform, and a boolean 16. Each function returns a status: negative for an error, and
/// positive for a warning. The library is loaded by hand so that its absence is a message, not a crash at the first call.
/// </remarks>
internal sealed class NiScopeLibrary
{
    private readonly nint _handle;
    private readonly string _name;

    private NiScopeLibrary(nint handle, string name)
    {
        (_handle, _name) = (handle, name);
        (InitWithOptions, Close) = (Export<InitFunction>("InitWithOptions"), Export<SessionFunction>("close"));
        (InitiateAcquisition, Abort) = (Export<SessionFunction>("InitiateAcquisition"), Export<SessionFunction>("Abort"));
        ConfigureVertical = Export<VerticalFunction>("ConfigureVertical");
        ConfigureChanCharacteristics = Export<CharacteristicsFunction>("ConfigureChanCharacteristics");
        ConfigureHorizontalTiming = Export<HorizontalFunction>("ConfigureHorizontalTiming");
        ConfigureTriggerDigital = Export<TriggerFunction>("ConfigureTriggerDigital");
        (ActualNumWfms, FetchBinary16) = (Export<CountFunction>("ActualNumWfms"), Export<FetchFunction>("FetchBinary16"));
        (SetInt32, GetInt32) = (Export<SetInt32Function>("SetAttributeViInt32"), Export<GetInt32Function>("GetAttributeViInt32"));
        SetBoolean = Export<SetBooleanFunction>("SetAttributeViBoolean");
        GetBoolean = Export<GetBooleanFunction>("GetAttributeViBoolean");
        GetReal64 = Export<GetReal64Function>("GetAttributeViReal64");
        GetString = Export<GetStringFunction>("GetAttributeViString");
        (GetError, ErrorMessage) = (Export<GetErrorFunction>("GetError"), Export<ErrorMessageFunction>("error_message"));
    }

    public delegate int InitFunction(string resource, ushort idQuery, ushort reset, string options, out uint session);

    public delegate int SessionFunction(uint session);

    public delegate int VerticalFunction(
        uint session, string channels, double rangeVpp, double offsetV, int coupling, double probeAttenuation, ushort enabled);

    public delegate int CharacteristicsFunction(uint session, string channels, double impedanceOhm, double bandwidthHz);

    public delegate int HorizontalFunction(
        uint session, double minRateHz, int minPoints, double referencePercent, int records, ushort enforceRealtime);

    public delegate int TriggerFunction(uint session, string source, int slope, double holdoffS, double delayS);

    public delegate int CountFunction(uint session, string channels, out int count);

    public delegate int FetchFunction(
        uint session, string channels, double timeoutS, int samplesEach, [Out] short[] samples, [Out] WaveformInfo[] infos);

    public delegate int SetInt32Function(uint session, string channels, NiScopeProperty id, int value);

    public delegate int GetInt32Function(uint session, string channels, NiScopeProperty id, out int value);

    public delegate int SetBooleanFunction(uint session, string channels, NiScopeProperty id, ushort value);

    public delegate int GetBooleanFunction(uint session, string channels, NiScopeProperty id, out ushort value);

    public delegate int GetReal64Function(uint session, string channels, NiScopeProperty id, out double value);

    public delegate int GetStringFunction(uint session, string channels, NiScopeProperty id, int size, [Out] byte[] text);

    public delegate int GetErrorFunction(uint session, out int code, int size, [Out] byte[] text);

    public delegate int ErrorMessageFunction(uint session, int code, [Out] byte[] text);

    public static string UsualName => OperatingSystem.IsWindows() ? "niScope_64.dll" : "libniscope.so";

    public InitFunction InitWithOptions { get; }

    public SessionFunction Close { get; }

    public SessionFunction InitiateAcquisition { get; }

    public SessionFunction Abort { get; }

    public VerticalFunction ConfigureVertical { get; }

    public CharacteristicsFunction ConfigureChanCharacteristics { get; }

    public HorizontalFunction ConfigureHorizontalTiming { get; }

    public TriggerFunction ConfigureTriggerDigital { get; }

    public CountFunction ActualNumWfms { get; }

    public FetchFunction FetchBinary16 { get; }

    public SetInt32Function SetInt32 { get; }

    public GetInt32Function GetInt32 { get; }

    public SetBooleanFunction SetBoolean { get; }

    public GetBooleanFunction GetBoolean { get; }

    public GetReal64Function GetReal64 { get; }

    public GetStringFunction GetString { get; }

    public GetErrorFunction GetError { get; }

    public ErrorMessageFunction ErrorMessage { get; }

    /// <summary>Loads the library, which then stays for the life of the process.</summary>
    public static NiScopeLibrary Load(string name) => NativeLibrary.TryLoad(name, out var handle)
        ? new(handle, name)
        : throw new DeviceException($"NI-SCOPE is not installed on this machine: {name} cannot be loaded. Install NI's driver "
            + "(Windows or Linux, x64), or pin the station with 'host' to the node that has the card");

    private T Export<T>(string function) => NativeLibrary.TryGetExport(_handle, $"niScope_{function}", out var address)
        ? Marshal.GetDelegateForFunctionPointer<T>(address)
        : throw new DeviceException($"{_name} is not the NI-SCOPE library: it lacks niScope_{function}");
}

/// <summary>The ids of the attributes that the driver uses.</summary>
internal enum NiScopeProperty : uint
{
    Simulate = 1050005,
    InstrumentModel = 1050512,
    AllowMoreRecordsThanMemory = 1150068,
    FetchRecordNumber = 1150079,
    FetchNumRecords = 1150080,
    RecordsDone = 1150083,
    SerialNumber = 1150104,
    VerticalRange = 1250001,
    VerticalCoupling = 1250003,
    RecordLength = 1250008,
    SampleRate = 1250010,
    InputImpedance = 1250103,
}

/// <summary><c>niScope_wfmInfo</c>. Volts are code × gain + offset.</summary>
/// <param name="AbsoluteInitialX">The card's time of the first sample, in seconds; 0 if it keeps none.</param>
[StructLayout(LayoutKind.Sequential, Pack = 8, Size = 64)]
internal readonly record struct WaveformInfo(
    double AbsoluteInitialX, double RelativeInitialX, double XIncrement, int ActualSamples, double Offset, double Gain);
