using System.Buffers.Binary;
using WmsActors.Formats.Text;
using WmsActors.Instruments.Devices;
using WmsActors.Plant.Model;

namespace WmsActors.Instruments.Drivers;

/// <summary>The RIGOL DG1062Z, playing one whole frame on each laser's channel.</summary>
/// <remarks>
/// Its summing cannot be combined with bursts, so scan, modulation and dark gap are all in one arbitrary waveform. That
/// also locks the modulation to the frame. An output is on only while all its settings have just been read back.
/// </remarks>
internal sealed class Dg1062z(
    StationPlan station, GeneratorPlan plan, Action<Identity> identified, TimeProvider time, Action? fence) : IFunctionGenerator
{
    private const int TopCode = (1 << 14) - 1;

    // The programming guide allows 16384, which is reported to fail.
    private const int MaxPacketPoints = 8192;
    private const int GapsAfterReset = 10;
    private const double MinAmplitudeVpp = 0.004;

    private static readonly int[] Outputs = [.. Enumerable.Range(1, GeneratorPlan.Channels)];

    private readonly InstrumentConnection _connection = new(plan.Link, "\n", time, fence);
    private ImmutableArray<Waveform> _loaded = [];
    private bool _isPlaying;

    public async Task ConnectAsync(CancellationToken cancellation)
    {
        await _connection.OpenAsync(cancellation);
        identified(
            await Identity.RequireAsync(_connection, plan.Link, "a DG1062Z", found => found.Model == "DG1062Z", cancellation));
        await _connection.SendAsync("*CLS", cancellation);
    }

    public async Task CheckAsync(CancellationToken cancellation)
    {
        await FinishAsync("a check", cancellation);
        foreach (var waveform in _loaded)
        {
            foreach (var setting in waveform.Settings.Append(Output(waveform.Channel, _isPlaying)))
                await setting.ConfirmAsync(_connection, cancellation);

            var function = await _connection.QueryAsync($":SOUR{waveform.Channel}:FUNC?", cancellation);
            var points = await _connection.QueryNumberAsync($":SOUR{waveform.Channel}:DATA:POIN? VOLATILE", cancellation);
            if (function is not ("USER" or "ARB") || points != waveform.Points)
            {
                throw new DeviceException($"channel {waveform.Channel} should play a frame of {waveform.Points} points, "
                    + $"and has {Wording.Quoted(function)} with {points}");
            }
        }
    }

    public async Task LoadAsync(FrameDrive drive, CancellationToken cancellation)
    {
        await StopAsync(cancellation);
        _loaded = [];
        var waveforms = station.Lasers.Select((laser, place) => Draw(drive, laser, place)).ToArray();

        // Clears whatever the last user left on: summing, bursts, coupled channels. Its 5 Vpp stay behind the open relays.
        await _connection.SendAsync("*RST", cancellation);
        await Task.Delay(plan.CommandGap * GapsAfterReset, time, cancellation);
        await StopAsync(cancellation);
        foreach (var (waveform, codes) in waveforms)
        {
            await UploadAsync(waveform.Channel, codes, cancellation);
            foreach (var setting in waveform.Settings)
                await RunAsync(setting.Command, cancellation);
        }

        // Read back last, since a later setting can clamp an earlier one.
        _loaded = [.. waveforms.Select(drawn => drawn.Waveform)];
        await CheckAsync(cancellation);
    }

    public async Task StartAsync(CancellationToken cancellation)
    {
        if (_loaded.IsEmpty)
            throw new DeviceException("no waveform is loaded");
        await CheckAsync(cancellation);
        foreach (var waveform in _loaded)
            await SetAsync(Output(waveform.Channel, on: true), cancellation);
        _isPlaying = true;

        // The digitiser gets no trigger until the channels have been restarted together.
        await RunAsync($":SOUR{_loaded[0].Channel}:PHAS:SYNC", cancellation);
        await SetAsync(Sync(_loaded[0].Channel, on: true), cancellation);
    }

    public async Task StopAsync(CancellationToken cancellation)
    {
        // Both outputs are told before any reply is waited for, so that a bad reply cannot leave one on.
        _isPlaying = false;
        Setting[] settings =
            [.. Outputs.Select(channel => Output(channel, on: false)), .. Outputs.Select(channel => Sync(channel, on: false))];
        foreach (var setting in settings)
        {
            await _connection.SendAsync(setting.Command, cancellation);
            await Task.Delay(plan.CommandGap, time, cancellation);
        }

        foreach (var setting in settings)
            await setting.ConfirmAsync(_connection, cancellation);
    }

    public void Dispose() => _connection.Dispose();

    private static Setting Output(int channel, bool on) => Setting.Switch($":OUTP{channel}", on);

    private static Setting Sync(int channel, bool on) => Setting.Switch($":OUTP{channel}:SYNC", on);

    private static (Waveform Waveform, ushort[] Codes) Draw(FrameDrive drive, LaserPlan laser, int place)
    {
        var (controller, points) = (laser.Controller!, GeneratorPlan.PointsFor(drive.Layout));
        var volts =
            Enumerable.Range(0, points).Select(point => drive.VoltsAt(place, drive.Layout.FrameS * point / points)).ToArray();
        var (lowestV, highestV) = (volts.Min(), volts.Max());
        if (!(controller.WorstCurrentMa(highestV) <= controller.CurrentLimitMa + 1e-9))
            throw new DeviceException(
                $"this drive could take laser {laser.Name} past its limit of {controller.CurrentLimitMa} mA");
        if (!(controller.BiasMa + lowestV * controller.ModulationGainMaPerV >= -1e-9))
            throw new DeviceException($"this drive would reverse the current of laser {laser.Name}");

        // The instrument keeps about four digits of these, so they are rounded here and the codes make up for it.
        var offsetV = Math.Round((highestV + lowestV) / 2, 3);
        var amplitudeVpp = Math.Max(Math.Ceiling(200 * Math.Max(highestV - offsetV, offsetV - lowestV)) / 100, MinAmplitudeVpp);
        var channel = controller.GeneratorChannel;
        Setting[] settings =
        [
            // Left at 50 ohm, the voltage at a high-impedance input would be twice what is asked for.
            Setting.Number($":OUTP{channel}:LOAD", controller.InputOhm),
            Setting.Word($":SOUR{channel}:VOLT:UNIT", "VPP"),
            Setting.Number($":SOUR{channel}:VOLT", amplitudeVpp),
            Setting.Number($":SOUR{channel}:VOLT:OFFS", offsetV, resolution: 1e-4),
            Setting.Word($":SOUR{channel}:FUNC:ARB:MODE", "SRATE", "SRAT"),
            Setting.Number($":SOUR{channel}:FUNC:ARB:SRAT", points / drive.Layout.FrameS),
        ];
        return (new(channel, points, settings),
            Array.ConvertAll(volts, value => (ushort)Math.Round(TopCode * (0.5 + (value - offsetV) / amplitudeVpp))));
    }

    private async Task UploadAsync(int channel, ushort[] codes, CancellationToken cancellation)
    {
        // Packets of nearly one size, so that the last is never under the 8 points that it needs.
        var packets = (codes.Length + MaxPacketPoints - 1) / MaxPacketPoints;
        for (var packet = 0; packet < packets; packet++)
        {
            var (first, end) = (codes.Length * packet / packets, codes.Length * (packet + 1) / packets);
            var block = new byte[sizeof(ushort) * (end - first)];
            for (var point = first; point < end; point++)
                BinaryPrimitives.WriteUInt16LittleEndian(block.AsSpan(sizeof(ushort) * (point - first)), codes[point]);
            var flag = packet == packets - 1 ? "END" : "CON";
            await _connection.SendBlockAsync($":SOUR{channel}:DATA:DAC16 VOLATILE,{flag},", block, cancellation);
            await FinishAsync("the upload", cancellation);
        }
    }

    private async Task SetAsync(Setting setting, CancellationToken cancellation)
    {
        await RunAsync(setting.Command, cancellation);
        await setting.ConfirmAsync(_connection, cancellation);
    }

    private async Task RunAsync(string command, CancellationToken cancellation)
    {
        await _connection.SendAsync(command, cancellation);
        await Task.Delay(plan.CommandGap, time, cancellation);
        await FinishAsync(command, cancellation);
    }

    private async Task FinishAsync(string what, CancellationToken cancellation)
    {
        await _connection.QueryChoiceAsync("*OPC?", ["1"], cancellation);
        await ScpiErrors.RequireNoneAsync(_connection, ":SYST:ERR?", what, cancellation);
    }

    private sealed record Waveform(int Channel, int Points, Setting[] Settings);
}
