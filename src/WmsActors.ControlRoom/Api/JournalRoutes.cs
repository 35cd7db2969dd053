using System.ComponentModel;
using System.Globalization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using WmsActors.Formats.Results;
using WmsActors.Formats.Tables;
using WmsActors.Formats.Text;
using WmsActors.Pipeline;
using WmsActors.Pipeline.History;
using WmsActors.Pipeline.Reading;

namespace WmsActors.ControlRoom.Api;

/// <summary>The three tables of <c>wms export</c>, each over a limited time.</summary>
internal sealed class JournalRoutes(PlantNode node, HttpLimits limits, TimeProvider time)
{
    private const int MostSteps = 50_000, MostLastEvents = 10_000;
    private const string UseExport = "Ask in parts, or use 'wms export'.";

    private static readonly TimeSpan LongestHistory = TimeSpan.FromDays(92);
    private static readonly TimeSpan LongestFineHistory = TimeSpan.FromHours(1);
    private static readonly TimeSpan LongestMeasurements = TimeSpan.FromDays(1);

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/history", HistoryAsync).Produces<StepShape[]>()
            .Described("getHistory", "A path's minimum, mean, maximum and availability for each step of time.");
        routes.MapGet("/api/measurements", MeasurementsAsync).Produces<ResultShape[]>()
            .Described("getMeasurements", "A path's measurements, as they were journaled.");
        routes.MapGet("/api/events", EventsAsync).Produces<EventShape[]>()
            .Described("getEvents", "Runs, gaps, alarms and changes, of one path or of all.");
    }

    private static TimeSpan StepOf(string? text) => text is null ? TimeSpan.FromMinutes(1)
        : TimeText.ParseDuration(text) is { Ticks: > 0 } step && step <= LongestHistory
            && step.Ticks % (step.TotalMinutes < 1 ? TimeSpan.TicksPerSecond : TimeSpan.TicksPerMinute) == 0 ? step
        : throw ApiProblem.BadRequest(
            $"'step' must be whole seconds below a minute, or whole minutes, such as 5s, 15m or 1d, not {Wording.Quoted(text)}.");

    private static int? CountOf(string? text) => text is null ? null
        : int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count is > 0 and <= MostLastEvents ? count
        : throw ApiProblem.BadRequest($"'last' must be a number from 1 to {MostLastEvents}, not {Wording.Quoted(text)}.");

    private async Task HistoryAsync(
        [AsParameters] JournalQuery query,
        [Description("Whole seconds below a minute, or whole minutes, such as 5s, 15m or 1d; by default 1m.")] string? step,
        HttpContext context)
    {
        var (length, cancellation) = (StepOf(step), context.RequestAborted);
        var isFine = length.TotalMinutes < 1;
        var window = query.Window(
            time.GetUtcNow(), isFine ? LongestFineHistory : LongestHistory, isFine ? "Give a 'step' of 1m or more." : UseExport);
        if ((window.To - window.From) / length > MostSteps)
            throw ApiProblem.BadRequest($"That is over {MostSteps} steps. Give a longer 'step'.");

        var (format, path) = (query.RowFormat, await KnownAsync(query.Path, cancellation));
        var columns = (await Extract.OfAsync(node.Journal, [path], default, cancellation)).Columns;
        var points = isFine
            ? await node.Journal.FineTrendAsync(path, window.From!.Value, window.To!.Value, length, cancellation)
            : await node.Journal.TrendAsync(path, window, (int)length.TotalMinutes, cancellation);
        await WriteAsync(context, format, "history", TrendPoint.Columns(columns), points.ToAsyncEnumerable());
    }

    private async Task MeasurementsAsync([AsParameters] JournalQuery query, HttpContext context)
    {
        var (window, cancellation) = (query.Window(time.GetUtcNow(), LongestMeasurements, UseExport), context.RequestAborted);
        var (format, path) = (query.RowFormat, await KnownAsync(query.Path, cancellation));
        var extract = await Extract.OfAsync(node.Journal, [path], window, cancellation);
        await WriteAsync(context, format, "measurements", extract.Columns.Flatten(), extract.RecordsAsync(null, cancellation),
            extract.Damage, ResultJson.Serialize);
    }

    private async Task EventsAsync(
        [AsParameters] JournalQuery query, [Description("Look only among this many of each path's newest.")] string? last,
        HttpContext context)
    {
        var (window, cancellation) = (query.Window(time.GetUtcNow(), LongestHistory, UseExport), context.RequestAborted);
        var (format, count, damage) = (query.RowFormat, CountOf(last), new DamageReport());
        var paths = query.Path is null
            ? await node.Journal.PathsAsync(cancellation)
            : [await KnownAsync(query.Path, cancellation)];
        var events = paths.ToAsyncEnumerable()
            .SelectMany(path => node.Journal.EventLogAsync(path, window, damage, count, cancellation));
        await WriteAsync(context, format, "events", EventRecord.Columns, events, damage);
    }

    // The journal also has the paths that the plant file no longer names.
    private async Task<string> KnownAsync(string? path, CancellationToken cancellation) =>
        path is not null && node.Board.Find(path) is null && (await node.Journal.PathsAsync(cancellation)).Contains(path)
            ? path
            : node.Board.Named(path).Path;

    private async Task WriteAsync<T>(
        HttpContext context, RowFormat format, string table, ImmutableArray<Column<T>> columns, IAsyncEnumerable<T> rows,
        DamageReport? damage = null, Func<T, string>? toJson = null)
    {
        var writer = new PacedWriter(context, limits.WriteTimeout);
        (context.Response.ContentType, var opening, var separator, var lineEnd, var closing) = format switch
        {
            RowFormat.Csv => ("text/csv; charset=utf-8", CsvTable.Header(columns) + "\n", "", "\n", ""),
            RowFormat.JsonLines => ("application/jsonl; charset=utf-8", "", "", "\n", ""),
            _ => ("application/json; charset=utf-8", "[", ",", "", "]"),
        };
        if (format == RowFormat.Csv)
            context.Response.Headers.ContentDisposition = $"attachment; filename={table}.csv";

        writer.Write(opening);
        await foreach (var (index, row) in rows.Index())
        {
            var line = format == RowFormat.Csv
                ? CsvTable.Line(columns, row)
                : toJson?.Invoke(row) ?? JsonTable.Line(columns, row);
            writer.Write($"{(index > 0 ? separator : "")}{line}{lineEnd}");
            if (writer.IsFull)
                await writer.FlushAsync();
        }

        damage?.ThrowIfAny(node.Journal.Database);
        writer.Write(closing);
        await writer.FlushAsync();
    }
}
