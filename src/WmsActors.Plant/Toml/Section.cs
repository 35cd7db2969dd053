using WmsActors.Formats.Text;

namespace WmsActors.Plant.Toml;

/// <summary>
/// Reads one table of the plant file. Asking for a key is what makes it known, so a new key takes one line. A key that
/// is absent reads as null; so does a wrong one, which is noted as a mistake.
/// </summary>
internal sealed class Section(string title, int line, TomlTable table, Mistakes mistakes)
{
    private const int MaxNameLength = 64;

    private readonly List<string> _known = [];
    private readonly List<string> _missing = [];
    private readonly HashSet<string> _refused = [];
    private readonly List<Section> _children = [];

    public IEnumerable<string> Keys => table.Keys;

    public bool Has(string key) => table.ContainsKey(key);

    /// <summary>Whether none of these keys is missing or wrong, so that checks across them make sense.</summary>
    public bool IsSound(params string[] keys) => !keys.Any(key => _missing.Contains(key) || _refused.Contains(key));

    /// <summary>Notes a mistake at a key, or at the table's header if the key is not there.</summary>
    public void Refuse(string key, string problem)
    {
        _refused.Add(key);
        mistakes.Add(LineOf(key), problem);
    }

    /// <summary>Notes a mistake at a key that is known, but has no place beside the others.</summary>
    public void Forbid(string key, string problem)
    {
        _known.Add(key);
        Refuse(key, problem);
    }

    public int LineOf(string key) => table.GetValueOrDefault(key)?.Line ?? line;

    /// <summary>Notes that a key must be there, and passes it on.</summary>
    public string Required(string key)
    {
        if (!Has(key))
            _missing.Add(key);
        return key;
    }

    public double? Number(string key, Bounds bounds) =>
        (double?)Read(key, $"a number {bounds}", value => AsNumber(value, bounds));

    public int? Integer(string key, int min, int max) =>
        (int?)Read(key, $"a whole number from {min} to {max}", value =>
            AsNumber(value, new(min, max)) is { } number && double.IsInteger(number) ? (int)number : null);

    public bool? Flag(string key) => (bool?)Read(key, "true or false", value => value as bool?);

    public string? Text(string key) =>
        (string?)Read(key, "text in quotes", value => value is string text && !string.IsNullOrWhiteSpace(text) ? text : null);

    /// <summary>Text that will label results, and so has to be printable and of a modest length.</summary>
    public string? Name(string key) => (string?)Read(
        key,
        $"text in quotes, of 1 to {MaxNameLength} printable characters with no space at either end",
        value => value is string { Length: > 0 and <= MaxNameLength } text && text == text.Trim() && !text.Any(char.IsControl)
            ? text
            : null);

    public T? Choice<T>(string key, IEnumerable<T> choices, Func<T, string> nameOf)
        where T : struct
    {
        var named = choices.ToDictionary(nameOf);
        return (T?)Read(key, Wording.OneOf(named.Keys.Select(name => $"\"{name}\"")), value =>
            value is string name && named.TryGetValue(name, out var choice) ? choice : null);
    }

    public double[]? Numbers(string key, Bounds bounds) => (double[]?)Read(key, $"a list of numbers {bounds}", value =>
        value is List<TomlNode> items && items.All(item => AsNumber(item.Value, bounds) is not null)
            ? items.Select(item => AsNumber(item.Value, bounds)!.Value).ToArray()
            : null);

    /// <summary>A table under this one; an empty one if it is absent, so that its keys all take their defaults.</summary>
    public Section Table(string key) =>
        Child(key, LineOf(key), (TomlTable?)Read(key, $"a table: {key} = {{ key = value }}", value => value as TomlTable) ?? []);

    /// <summary>A table whose presence means something; null if it is absent.</summary>
    public Section? OptionalTable(string key) => Table(key) is var child && Has(key) && IsSound(key) ? child : null;

    /// <summary>A list of tables under this one.</summary>
    public Section[] Tables(string key, int max)
    {
        var nodes = (List<TomlNode>?)Read(key, $"a list of tables, each headed [[{TitleOf(key)}]]", value => value switch
        {
            TomlTable single => [new TomlNode(LineOf(key), single)],
            List<TomlNode> items when items.All(item => item.Value is TomlTable) => items,
            _ => null,
        }) ?? [];
        if (nodes.Count > max)
            mistakes.Add(nodes[max].Line, $"there are {nodes.Count} of [[{TitleOf(key)}]], and the limit is {max}.");
        if (nodes.Count == 0 && Has(key) && IsSound(key))
            Refuse(key, $"{key} is an empty list. Add a [[{TitleOf(key)}]].");
        return [.. nodes.Take(max).Select(node => Child(key, node.Line, (TomlTable)node.Value!))];
    }

    /// <summary>
    /// Once everything is read, notes the keys that nobody asked for and those that were needed, here and below.
    /// </summary>
    public void CheckKeys() => CheckKeys([.. SelfAndBelow().DistinctBy(section => section.Title)]);

    private string Title => title;

    private string Place => title is "" ? "the top of the file" : $"[{title}]";

    private void CheckKeys(Section[] kinds)
    {
        foreach (var key in table.Keys.Except(_known))
        {
            var home = kinds.FirstOrDefault(kind => kind._known.Contains(key));
            var nearest = home is null ? Wording.Nearest(key, _known) : null;
            _missing.Remove(nearest ?? "");
            mistakes.Add(LineOf(key), $"unknown key {Wording.Quoted(key)} in {Place}. " + (
                home is not null ? $"It belongs in {home.Place}."
                : nearest is not null ? $"Did you mean '{nearest}'?"
                : $"The keys here are {string.Join(", ", _known.Distinct())}."));
        }

        foreach (var key in _missing)
            mistakes.Add(
                line,
                title is ""
                    ? $"the file has no [[{key}]]. 'wms init' writes an example."
                    : $"{Place} lacks '{key}', which has no default.");
        foreach (var child in _children)
            child.CheckKeys(kinds);
    }

    private IEnumerable<Section> SelfAndBelow() => _children.SelectMany(child => child.SelfAndBelow()).Prepend(this);

    private Section Child(string key, int childLine, TomlTable childTable)
    {
        _children.Add(new(TitleOf(key), childLine, childTable, mistakes));
        return _children[^1];
    }

    private string TitleOf(string key) => title is "" ? key : $"{title}.{key}";

    private object? Read(string key, string expected, Func<object, object?> convert)
    {
        _known.Add(key);
        if (!table.TryGetValue(key, out var node))
            return null;

        // Which code page an editor used cannot be told, and a wrong guess would label results with another name.
        var isGarbled = node.Value is string text && text.Contains(TextFile.Unreadable, StringComparison.Ordinal);
        if (!isGarbled && node.Value is not null && convert(node.Value) is { } converted)
            return converted;

        _refused.Add(key);
        if (isGarbled)
            Refuse(key, $"{key} has letters that are not UTF-8. Save the file as UTF-8.");
        else if (node.Value is not null)
            Refuse(key, $"{key} is {Describe(node.Value)}. It must be {expected}.");
        return null;
    }

    private static double? AsNumber(object? value, Bounds bounds) =>
        (value as double? ?? value as long?) is { } number && bounds.Contains(number) ? number : null;

    private static string Describe(object? value) => value switch
    {
        string text => $"the text {Wording.Quoted(text)}",
        bool flag => flag ? "true" : "false",
        long or double => $"{value}",
        List<TomlNode> { Count: <= 10 } items => $"[{string.Join(", ", items.Select(item => Describe(item.Value)))}]",
        List<TomlNode> => "a long list",
        TomlTable => "a table",
        _ => "a date or time",
    };
}
