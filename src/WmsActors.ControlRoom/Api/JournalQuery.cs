using System.ComponentModel;
using Microsoft.AspNetCore.Mvc;
using WmsActors.Formats.Text;
using WmsActors.Pipeline.Reading;

namespace WmsActors.ControlRoom.Api;

/// <summary>The parameters that every query of the journal takes.</summary>
internal sealed class JournalQuery
{
    private static readonly TimeSpan DefaultSpan = TimeSpan.FromHours(1);

    [FromQuery(Name = "path"), Description("The path's name.")]
    public string? Path { get; set; }

    [FromQuery(Name = "from"), Description("Inclusive: ISO 8601, or back from now, such as -2h. By default an hour before 'to'.")]
    public string? From { get; set; }

    [FromQuery(Name = "to"), Description("Exclusive; by default now.")]
    public string? To { get; set; }

    [FromQuery(Name = "format"), Description("json (the default), jsonl or csv.")]
    public string? Format { get; set; }

    public RowFormat RowFormat => Format switch
    {
        null or "json" => RowFormat.Json,
        "jsonl" => RowFormat.JsonLines,
        "csv" => RowFormat.Csv,
        _ => throw ApiProblem.BadRequest($"'format' must be json, jsonl or csv, not {Wording.Quoted(Format)}."),
    };

    /// <param name="mend">What to do about a window that is too long.</param>
    public TimeWindow Window(DateTimeOffset now, TimeSpan longest, string mend)
    {
        var to = Moment("to", To, now) ?? now;
        var from = Moment("from", From, now) ?? to - DefaultSpan;
        if (from > to)
            throw ApiProblem.BadRequest("'from' is after 'to'. Swap them.");
        var limit = longest.Days > 0 ? Wording.Count(longest.Days, "day") : Wording.Count(longest.Hours, "hour");
        return to - from <= longest
            ? new(from, to)
            : throw ApiProblem.BadRequest($"'from' and 'to' may be at most {limit} apart. {mend}");
    }

    private static DateTimeOffset? Moment(string name, string? text, DateTimeOffset now) => text is null ? null
        : TimeText.ParseMoment(text, now) is { Year: >= 1970 and < 9999 } moment ? moment
        : throw ApiProblem.BadRequest(
            $"'{name}' must be {TimeText.MomentForms}, not {Wording.Quoted(text)}. In an address, write + as %2B.");
}

internal enum RowFormat
{
    Json,
    JsonLines,
    Csv,
}
