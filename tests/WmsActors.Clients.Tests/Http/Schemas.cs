using System.Text.Json;

namespace WmsActors.Clients.Tests.Http;

/// <summary>
/// Holds a value against as much of JSON Schema as the API's document uses. A field that it lacks is a difference.
/// </summary>
internal static class Schemas
{
    public static IEnumerable<string> Differences(JsonElement document, JsonElement schema, JsonElement value, string place)
    {
        if (schema.TryGetProperty("$ref", out var reference))
        {
            var target = reference.GetString()!.Split('/')[1..].Aggregate(document, (json, name) => json.GetProperty(name));
            return Differences(document, target, value, place);
        }

        if (schema.TryGetProperty("oneOf", out var choices))
            return choices.Items().Select(choice => Differences(document, choice, value, place).ToList())
                .MinBy(found => found.Count)!;

        var type = value.ValueKind switch
        {
            JsonValueKind.True or JsonValueKind.False => "boolean",
            JsonValueKind.Number when value.TryGetInt64(out _) => "integer",
            var kind => kind.ToString().ToLowerInvariant(),
        };
        var allowed = schema.GetProperty("type").GetRawText().Replace("number", "number integer", StringComparison.Ordinal);
        return type switch
        {
            _ when !allowed.Contains(type, StringComparison.Ordinal) => [$"{place} is {type}, not {allowed}"],
            "array" => value.Items().SelectMany(item => Differences(document, schema.GetProperty("items"), item, $"{place}[]")),
            "object" => FieldDifferences(document, schema, value, place),
            _ => [],
        };
    }

    private static IEnumerable<string> FieldDifferences(JsonElement document, JsonElement schema, JsonElement value, string place)
    {
        var hasFields = schema.TryGetProperty("properties", out var fields);
        var missing = (hasFields ? fields.EnumerateObject().ToArray() : [])
            .Where(field => !value.TryGetProperty(field.Name, out _));
        return missing.Select(field => $"{place} lacks {field.Name}").Concat(value.EnumerateObject().SelectMany(field =>
            (hasFields && fields.TryGetProperty(field.Name, out var own))
                || schema.TryGetProperty("additionalProperties", out own)
                ? Differences(document, own, field.Value, $"{place}.{field.Name}")
                : [$"{place}.{field.Name} is not described"]));
    }
}
