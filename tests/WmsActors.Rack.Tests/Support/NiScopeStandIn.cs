using System.Diagnostics;
using System.Runtime.InteropServices;
using WmsActors.Instruments.Drivers;
using WmsActors.Instruments.Emulators;
using WmsActors.Plant.Model;

namespace WmsActors.Rack.Tests.Support;

/// <summary>The C stand-in for NI-SCOPE, with its trigger and inputs wired to an emulated rack.</summary>
internal sealed class NiScopeStandIn : IDisposable
{
    private static readonly Lazy<byte[]> Compiled = new(Compile);

    private readonly TempFolder _folder = new();
    private readonly EmulatedBench _bench;
    private readonly List<Exposure> _records = [];
    private readonly Delegate[] _hooks;
    private readonly nint _library;
    private double _deafUntilS, _recordS, _busyS;

    /// <param name="memoryRecords">Older records than these are overwritten.</param>
    public NiScopeStandIn(EmulatedSetup setup, int memoryRecords = 1000)
    {
        // A copy of its own, since the library keeps its card in a static.
        (_bench, Path) = (setup.Rack.Bench, _folder.Write("libniscope.so", Compiled.Value));
        _library = NativeLibrary.Load(Path);
        _hooks = [new InitiateHook(Initiate), new CountHook(CountRecords), new SampleHook(Sample)];
        var addresses = Array.ConvertAll(_hooks, Marshal.GetFunctionPointerForDelegate);
        Export<WireFunction>("stand_in_wire")(addresses[0], addresses[1], addresses[2], memoryRecords);
    }

    private delegate void InitiateHook(double recordS, double busyS);

    private delegate int CountHook();

    private delegate double SampleHook(int record, int channel, double rateHz, int count, nint volts);

    private delegate void WireFunction(nint initiate, nint done, nint sample, int memoryRecords);

    /// <summary>The example's station, with this card for its Red Pitaya.</summary>
    public static StationPlan Station { get; } = ExamplePlant.Station with { Digitiser = new NiScopePlan("PXI1Slot2", [2], 1) };

    public string Path { get; }

    public int OpenSessions => Export<CountHook>("stand_in_sessions")();

    /// <summary>The records before which a trigger goes unseen.</summary>
    public HashSet<int> MissesTriggerBefore { get; } = [];

    public DriverRack RackFor(StationPlan station, TimeProvider time) => new(station, time, Path);

    public void Dispose()
    {
        GC.KeepAlive(_hooks);
        _folder.Dispose();
    }

    private static byte[] Compile()
    {
        using var folder = new TempFolder();
        var source = System.IO.Path.Combine(AppContext.BaseDirectory, "Support", "niscope-stand-in.c");
        string[] arguments = ["-shared", "-fPIC", "-Wall", "-Wextra", "-Werror", "-o", folder.PathOf("a.so"), source, "-lm"];
        using var gcc = Process.Start(new ProcessStartInfo("gcc", arguments) { RedirectStandardError = true })!;
        var errors = gcc.StandardError.ReadToEnd();
        gcc.WaitForExit();
        Assert.True(gcc.ExitCode == 0, errors);
        return File.ReadAllBytes(folder.PathOf("a.so"));
    }

    private T Export<T>(string name) => Marshal.GetDelegateForFunctionPointer<T>(NativeLibrary.GetExport(_library, name));

    private void Initiate(double recordS, double busyS)
    {
        lock (_bench.Gate)
        {
            _bench.Advance();
            _records.Clear();
            (_deafUntilS, _recordS, _busyS) = (_bench.NowS, recordS, busyS);
        }
    }

    private int CountRecords()
    {
        lock (_bench.Gate)
        {
            _bench.Advance();
            while (_bench.TriggerAfter(_deafUntilS) is { } trigger)
            {
                _deafUntilS = trigger.TimeS + _busyS;
                if (!MissesTriggerBefore.Remove(_records.Count))
                    _records.Add(trigger);
            }

            return _records.Count(record => record.TimeS + _recordS <= _bench.NowS);
        }
    }

    private double Sample(int record, int channel, double rateHz, int count, nint volts)
    {
        lock (_bench.Gate)
        {
            Marshal.Copy(_bench.Optics.Render(_records[record], channel, new(0, rateHz, count)), 0, volts, count);
            return 1000 + _records[record].TimeS;
        }
    }
}
