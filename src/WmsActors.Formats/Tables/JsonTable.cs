using System.Text.Json.Nodes;
using WmsActors.Formats.Results;

namespace WmsActors.Formats.Tables;

/// <summary>Rows as JSON objects, with a member for each column.</summary>
public static class JsonTable
{
    public static string Line<T>(ImmutableArray<Column<T>> columns, T row) =>
        new JsonObject(columns.Select(column => KeyValuePair.Create(column.Name, Node(column.Value(row))))).ToJsonString();

    private static JsonNode? Node(object? value) => value switch
    {
        double number => JsonValue.Create(number),
        long number => JsonValue.Create(number),
        bool flag => JsonValue.Create(flag),
        DateTime time => JsonValue.Create(ResultJson.TimeText(time)),
        string text => JsonValue.Create(text),
        IEnumerable<string> words => new JsonArray([.. words.Select(Node)]),
        _ => null,
    };
}
