namespace WmsActors.Formats.Tables;

/// <summary>One column of a flat table whose rows are <typeparamref name="T"/>. A value that is not known is null.</summary>
public sealed class Column<T>
{
    public Column(string name, Func<T, string?> value) => (Name, Type, Value) = (name, typeof(string), value);

    /// <summary>A list in JSON, and joined by spaces elsewhere.</summary>
    public Column(string name, Func<T, IEnumerable<string>?> value) => (Name, Type, Value) = (name, typeof(string), value);

    public Column(string name, Func<T, long?> value) => (Name, Type, Value) = (name, typeof(long), row => value(row));

    public Column(string name, Func<T, bool?> value) => (Name, Type, Value) = (name, typeof(bool), row => value(row));

    public Column(string name, Func<T, double?> value) =>
        (Name, Type, Value) = (name, typeof(double), row => value(row) is { } number && double.IsFinite(number) ? number : null);

    public Column(string name, Func<T, DateTimeOffset?> value) =>
        (Name, Type, Value) = (name, typeof(DateTime), row => value(row)?.UtcDateTime);

    public string Name { get; }

    public Type Type { get; }

    internal Func<T, object?> Value { get; }

    internal object? FlatValue(T row) =>
        Value(row) is var value && value is IEnumerable<string> words ? string.Join(' ', words) : value;
}
