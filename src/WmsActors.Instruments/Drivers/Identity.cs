using WmsActors.Formats.Text;
using WmsActors.Instruments.Devices;
using WmsActors.Plant.Model;

namespace WmsActors.Instruments.Drivers;

/// <summary>What an instrument says that it is.</summary>
internal sealed record Identity(string Maker, string Model, string Serial)
{
    /// <summary>
    /// Whatever stands in for an instrument has this in its serial number, and results then say that they are simulated.
    /// </summary>
    public const string EmulatedMark = "EMULATED";

    public bool IsEmulated => Serial.Contains(EmulatedMark, StringComparison.Ordinal);

    /// <summary>Asks <c>*IDN?</c>, and refuses any instrument but the one that is meant to be there.</summary>
    public static async Task<Identity> RequireAsync(
        InstrumentConnection connection, InstrumentLink link, string expected, Func<Identity, bool> isExpected,
        CancellationToken cancellation)
    {
        var reply = await connection.QueryAsync("*IDN?", cancellation);
        var identity = reply.Split(',', StringSplitOptions.TrimEntries) is [var maker, var model, var serial, ..]
            ? new Identity(maker, model, serial)
            : throw connection.Garbled("*IDN?", reply);
        if (!isExpected(identity))
            throw new DeviceException($"the instrument at {link.Address} is not {expected}, but {Wording.Quoted(reply)}");
        return link.Serial is null || serial.EndsWith(link.Serial, StringComparison.OrdinalIgnoreCase)
            ? identity
            : throw new DeviceException($"the instrument at {link.Address} has the serial number {Wording.Quoted(serial)}, "
                + $"and the plant file says {Wording.Quoted(link.Serial)}");
    }
}
