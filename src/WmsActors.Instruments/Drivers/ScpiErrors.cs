using System.Globalization;
using WmsActors.Formats.Text;
using WmsActors.Instruments.Devices;

namespace WmsActors.Instruments.Drivers;

/// <summary>A SCPI instrument's error queue, whose entries read <c>code,"text"</c>.</summary>
internal static class ScpiErrors
{
    private const int MaxEntries = 100;

    /// <param name="what">What the instrument was last asked to do.</param>
    public static async Task RequireNoneAsync(
        InstrumentConnection connection, string query, string what, CancellationToken cancellation)
    {
        if (await NextAsync(connection, query, cancellation) is { } error)
            throw new DeviceException($"after {what} it reports the error {Wording.Quoted(error)}");
    }

    public static async Task DiscardAsync(InstrumentConnection connection, string query, CancellationToken cancellation)
    {
        for (var entry = 0; entry < MaxEntries; entry++)
        {
            if (await NextAsync(connection, query, cancellation) is null)
                return;
        }

        throw new DeviceException("its error queue does not empty");
    }

    private static async Task<string?> NextAsync(InstrumentConnection connection, string query, CancellationToken cancellation)
    {
        var reply = await connection.QueryAsync(query, cancellation);
        if (reply.Split(',') is not [var number, _, ..] || !int.TryParse(number, CultureInfo.InvariantCulture, out var code))
            throw connection.Garbled(query, reply);
        return code == 0 ? null : reply;
    }
}
