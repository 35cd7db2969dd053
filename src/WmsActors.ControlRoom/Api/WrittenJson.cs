using System.Buffers;
using System.Text.Json;
using Microsoft.AspNetCore.Http;

namespace WmsActors.ControlRoom.Api;

/// <summary>An answer from one of the writers that the command line and MQTT use too.</summary>
internal static class WrittenJson
{
    public static IResult Of(Action<Utf8JsonWriter> write)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
            write(json);
        return Results.Bytes(buffer.WrittenMemory, "application/json; charset=utf-8");
    }
}
