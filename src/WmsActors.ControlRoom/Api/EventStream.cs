using System.ComponentModel;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using WmsActors.Formats.Results;
using WmsActors.Formats.Text;
using WmsActors.Pipeline.Alarms;
using WmsActors.Pipeline.Live;

namespace WmsActors.ControlRoom.Api;

/// <summary>Server-sent events. Each client has a bounded queue of its own, and only loses by being slow.</summary>
internal sealed class EventStream(LiveBoard board, HttpLimits limits, TimeProvider time, CancellationToken stopping)
{
    private const int Backlog = 4096;

    private static readonly TimeSpan Turn = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Fastest = TimeSpan.FromMilliseconds(250), Slowest = TimeSpan.FromMinutes(1);

    private int _open;

    public void Map(IEndpointRouteBuilder routes) => routes.MapGet("/api/stream", ServeAsync)
        .Described("stream", "Server-sent events: result, late, stale, alarm and dropped; or with 'every', snapshot.")
        .Produces<string>(contentType: "text/event-stream");

    private static void Write(PacedWriter writer, string name, Action<Utf8JsonWriter> data)
    {
        writer.Write($"event: {name}\ndata: ");
        using (var json = new Utf8JsonWriter(writer.Buffer))
            data(json);
        writer.Write("\n\n");
    }

    private static TimeSpan IntervalOf(string text) =>
        TimeText.ParseDuration(text) is { } every && every >= Fastest && every <= Slowest
            ? every
            : throw ApiProblem.BadRequest($"'every' must be a time from 250ms to 1m, not {Wording.Quoted(text)}.");

    private async Task ServeAsync(
        [Description("Only this path. Repeat it for several.")] string[]? path,
        [Description("Send the latest records and the alarms this often, from 250ms to 1m, instead of each result.")]
        string? every,
        HttpContext context)
    {
        TimeSpan? interval = every is null ? null : IntervalOf(every);
        var names = path is null or [] ? null : board.Chosen(path).Select(view => view.Path).ToArray();
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, stopping);
        try
        {
            if (Interlocked.Increment(ref _open) > limits.Streams)
            {
                context.Response.Headers.RetryAfter = "5";
                throw new ApiProblem(
                    StatusCodes.Status429TooManyRequests, $"{limits.Streams} streams are open, which is this node's limit.");
            }

            context.Response.ContentType = "text/event-stream";
            context.Response.Headers["X-Accel-Buffering"] = "no";
            var writer = new PacedWriter(context, limits.WriteTimeout);
            writer.Write("retry: 2000\n\n");
            await (interval is { } period
                ? SnapshotsAsync(writer, names, period, ended.Token)
                : ChangesAsync(writer, names, ended.Token));
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            // The stream ends in good order.
        }
        finally
        {
            Interlocked.Decrement(ref _open);
        }
    }

    private async Task SnapshotsAsync(PacedWriter writer, string[]? names, TimeSpan interval, CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(interval, time);
        do
        {
            var paths = board.Chosen(names);
            Write(writer, "snapshot", json =>
            {
                json.WriteStartObject();
                json.WriteString("time", ResultJson.TimeText(time.GetUtcNow()));
                json.WritePropertyName("paths");
                PathJson.WritePaths(json, paths);
                json.WritePropertyName("alarms");
                PathJson.WriteAlarms(json, paths);
                json.WriteEndObject();
            });
            await writer.FlushAsync();
        }
        while (await timer.WaitForNextTickAsync(cancellation));
    }

    private async Task ChangesAsync(PacedWriter writer, string[]? names, CancellationToken cancellation)
    {
        using var results = board.SubscribeToResults(Backlog);
        using var alarms = board.SubscribeToAlarms(Backlog);
        using var timer = new PeriodicTimer(Turn, time);
        var wanted = names?.ToHashSet();
        var toldStale = new Dictionary<string, long>();
        var (toldDropped, keptAliveAt) = (0L, time.GetTimestamp());
        do
        {
            if (results.Dropped + alarms.Dropped is var dropped && dropped > toldDropped)
            {
                Write(writer, "dropped", json => json.WriteRawValue($$"""{"count":{{dropped - toldDropped}}}"""));
                toldDropped = dropped;
            }

            for (var left = Backlog; left > 0 && results.Reader.TryRead(out var result); left--)
            {
                if (wanted?.Contains(result.Record.Path) != false)
                    Write(writer, result.IsLate ? "late" : "result", json => ResultJson.Write(json, result.Record));
                if (writer.IsFull)
                    await writer.FlushAsync();
            }

            for (var left = Backlog; left > 0 && alarms.Reader.TryRead(out var change); left--)
            {
                if (wanted?.Contains(change.Path) != false)
                    Write(writer, "alarm", json => AlarmJson.Write(json, change.Path, change.Alarm));
            }

            // Again after each result that was stale on arrival, so that a path's last event is always true.
            foreach (var path in board.Chosen(names).Where(path => path is { IsStale: true, Latest: not null }))
            {
                if (toldStale.GetValueOrDefault(path.Path, -1) != path.Counter)
                    Write(writer, "stale", json => PathJson.Write(json, path));
                toldStale[path.Path] = path.Counter;
            }

            if (time.GetElapsedTime(keptAliveAt) >= KeepAlive)
            {
                writer.Write(":\n\n");
                keptAliveAt = time.GetTimestamp();
            }

            await writer.FlushAsync();
        }
        while (await timer.WaitForNextTickAsync(cancellation));
    }
}
