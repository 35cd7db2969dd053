using System.Globalization;
using WmsActors.Instruments.Devices;
using WmsActors.Plant.Model;
using WmsActors.Signals;

namespace WmsActors.Instruments.Drivers.NiScope;

/// <summary>A digitiser of the NI-SCOPE library: one triggered record for each frame, fetched while the card goes on.</summary>
internal sealed class NiScopeCard(
    StationPlan station, NiScopePlan plan, string library, Action<Identity> identified, TimeProvider time) : IDaqCard
{
    private const int DcCoupling = 1, RisingEdge = 1, DataOverwritten = unchecked((int)0xBFFA4018);

    // An acquisition has an end, and the next one misses a frame or two. At the paper's rate that is once in 17 hours.
    private const int RecordsPerAcquisition = 1_000_000;
    private const double FetchTimeoutS = 1;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(4);
    private static readonly TimeSpan TriggerPatience = TimeSpan.FromSeconds(5);

    private readonly string[] _inputs =
    [
        .. (station.Etalon?.Channel is { } etalon ? plan.Channels.Add(etalon) : plan.Channels)
            .Select(input => input.ToString(CultureInfo.InvariantCulture)),
    ];

    private NiScopeSession? _session;
    private (FrameLayout Layout, RecordClock Clock)? _armed;
    private short[] _samples = [];
    private WaveformInfo[] _infos = [];
    private int _record;

    private NiScopeSession Session => _session ?? throw new DeviceException("the card is not open");

    private string InputList => string.Join(',', _inputs);

    public Task ConnectAsync(CancellationToken cancellation)
    {
        _session = new(NiScopeLibrary.Load(library), plan.Resource);

        // NI's own software can simulate a card.
        var serial = _session.Flag(NiScopeProperty.Simulate)
            ? Identity.EmulatedMark
            : _session.Text(NiScopeProperty.SerialNumber);
        identified(new("NI", _session.Text(NiScopeProperty.InstrumentModel), serial));
        return Task.CompletedTask;
    }

    public Task CheckAsync(CancellationToken cancellation)
    {
        if (_armed is { Layout: var layout })
            Confirm(layout);
        else
            Session.Text(NiScopeProperty.SerialNumber);
        return Task.CompletedTask;
    }

    public async Task ArmAsync(FrameLayout layout, CancellationToken cancellation)
    {
        await DisarmAsync(cancellation);
        var (session, api, samples) = (Session, Session.Library, NiScopePlan.RecordSamples(layout));
        session.Require(
            api.ConfigureVertical(session.Handle, InputList, 2 * plan.RangeV, 0, DcCoupling, 1, enabled: 1),
            $"give inputs {InputList} a range of {plan.RangeV} V either way");
        session.Require(
            api.ConfigureChanCharacteristics(session.Handle, InputList, plan.InputOhm, bandwidthHz: 0),
            $"give inputs {InputList} an impedance of {plan.InputOhm} ohm");
        session.Enable(NiScopeProperty.AllowMoreRecordsThanMemory);
        session.Require(
            api.ConfigureHorizontalTiming(
                session.Handle, layout.SampleRateHz, samples, 0, RecordsPerAcquisition, enforceRealtime: 1),
            $"take records of {samples} samples at {layout.SampleRateHz} Hz");

        // Where the card cannot be sure to catch the very next trigger, it is made sure to miss it.
        var intervalS = plan.FrameIntervalS(layout);
        var holdoffS = intervalS > layout.FrameS ? intervalS - layout.FrameS / 2 : 0;
        session.Require(
            api.ConfigureTriggerDigital(session.Handle, $"VAL_PFI_{plan.TriggerPfi}", RisingEdge, holdoffS, 0),
            $"trigger on PFI {plan.TriggerPfi}");
        Confirm(layout);
        Initiate();
        _armed = (layout, new(layout.FrameS, intervalS, time));
    }

    public async Task<Frame?> ReadAsync(CancellationToken cancellation)
    {
        var (layout, clock) = _armed ?? throw new DeviceException("the card is not armed");
        while (true)
        {
            if (_record >= RecordsPerAcquisition)
                Initiate();
            var done = await WaitForRecordAsync(layout, cancellation);
            if (TryFetch(NiScopePlan.RecordSamples(layout)))
            {
                var (number, end) = clock.Next(_record, _infos[0].AbsoluteInitialX, done - ++_record);
                var blocks = _inputs.Select((_, input) => BlockOf(input, layout)).ToArray();
                var paths = plan.Channels.Length;
                return new(number, end, [.. blocks.Take(paths)]) { Etalon = blocks.ElementAtOrDefault(paths) };
            }

            _record = Math.Max(_record + 1, done - 1);
        }
    }

    public Task DisarmAsync(CancellationToken cancellation)
    {
        _armed = null;
        Session.Require(Session.Library.Abort(Session.Handle), "stop acquiring");
        return Task.CompletedTask;
    }

    public void Dispose() => _session?.Dispose();

    // The library rounds rate, range and length up to what the card has, and says nothing.
    private void Confirm(FrameLayout layout)
    {
        if (Session.Real(NiScopeProperty.SampleRate) is var rateHz && !(Math.Abs(rateHz / layout.SampleRateHz - 1) < 1e-6))
            throw new DeviceException(
                $"it cannot sample at {layout.SampleRateHz} Hz. Its next rate up is sample_rate_hz = {rateHz}");
        if (Session.Integer(NiScopeProperty.RecordLength) is var length && length < NiScopePlan.RecordSamples(layout))
            throw new DeviceException($"its records have {length} samples, and should have {NiScopePlan.RecordSamples(layout)}");
        foreach (var input in _inputs)
        {
            var (rangeV, ohm) =
                (Session.Real(NiScopeProperty.VerticalRange, input) / 2, Session.Real(NiScopeProperty.InputImpedance, input));
            if (!(rangeV >= plan.RangeV * (1 - 1e-6)) || ohm != plan.InputOhm
                || Session.Integer(NiScopeProperty.VerticalCoupling, input) != DcCoupling)
            {
                throw new DeviceException($"input {input} should be DC-coupled with {plan.RangeV} V and {plan.InputOhm} ohm, "
                    + $"and reads back otherwise ({rangeV} V, {ohm} ohm)");
            }
        }
    }

    private void Initiate()
    {
        Session.Require(Session.Library.Abort(Session.Handle), "stop acquiring");
        Session.Require(Session.Library.InitiateAcquisition(Session.Handle), "start acquiring");

        // Record 0 is passed over: the generator's sync output may rise in mid-frame as it is switched on.
        _record = 1;
    }

    // The library could wait by itself, but not be cancelled.
    private async Task<int> WaitForRecordAsync(FrameLayout layout, CancellationToken cancellation)
    {
        var (start, patience) = (time.GetTimestamp(), TriggerPatience + TimeSpan.FromSeconds(3 * plan.FrameIntervalS(layout)));
        while (true)
        {
            var isLastTry = time.GetElapsedTime(start) > patience;
            if (Session.Integer(NiScopeProperty.RecordsDone) is var done && done > _record)
                return done;
            if (isLastTry)
                throw new DeviceException(
                    $"it gets no trigger: check the cable from the generator's sync output to PFI {plan.TriggerPfi}");
            await Task.Delay(Poll, time, cancellation);
        }
    }

    /// <summary>False if the record has been overwritten.</summary>
    private bool TryFetch(int samples)
    {
        var session = Session;
        session.Set(NiScopeProperty.FetchRecordNumber, _record);
        session.Set(NiScopeProperty.FetchNumRecords, 1);

        // The fetch is not told the sizes of its buffers, and would write past them.
        session.Require(session.Library.ActualNumWfms(session.Handle, InputList, out var waveforms), "count its waveforms");
        if (waveforms != _inputs.Length)
            throw new DeviceException($"it offers {waveforms} waveforms for {_inputs.Length} inputs");
        Array.Resize(ref _samples, waveforms * samples);
        Array.Resize(ref _infos, waveforms);

        var status = session.Library.FetchBinary16(session.Handle, InputList, FetchTimeoutS, samples, _samples, _infos);
        if (status == DataOverwritten)
            return false;
        session.Require(status, "fetch a record");
        return _infos.All(info => info.ActualSamples == samples && info.Gain > 0 && double.IsFinite(info.Gain + info.Offset))
            ? true
            : throw new DeviceException($"it gave a record without a scale, or with fewer than {samples} samples");
    }

    private SampleBlock BlockOf(int input, FrameLayout layout)
    {
        var samples = NiScopePlan.RecordSamples(layout);
        var block = SampleBlock.OfCounts(layout.SamplesPerFrame, new(_infos[input].Gain, _infos[input].Offset), out var counts);
        _samples.AsSpan(input * samples, samples).CopyTo(counts);

        // The end of the last dark gap, in which the card was re-arming. Nothing reads it.
        counts[samples..].Fill(counts[samples - 1]);
        return block;
    }
}
