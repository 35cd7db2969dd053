using System.Collections;
using System.Reflection;

namespace WmsActors.Pipeline.Tests.Support;

/// <summary>
/// Builds and compares records by reflection, so that a field that someone adds is tested without their doing anything.
/// </summary>
internal sealed class Filled(bool withNulls)
{
    private int _next = 1;

    /// <summary>An instance in which every field has a value of its own, or is null where it may be.</summary>
    public static object Instance(Type type, bool withNulls) => new Filled(withNulls).Make(type);

    /// <summary>One line for each value in the object.</summary>
    public static IEnumerable<string> Flatten(object? value, string name = "") => value switch
    {
        null => [$"{name} = null"],
        string or Enum or IFormattable or bool => [$"{name} = {(value is DateTimeOffset time ? time.UtcTicks : value)}"],
        ReadOnlyMemory<byte> bytes => [$"{name} = {Convert.ToHexString(bytes.Span)}"],
        IEnumerable items => items.Cast<object>().SelectMany((item, index) => Flatten(item, $"{name}[{index}]")),
        _ => Settable(value.GetType()).SelectMany(property => Flatten(property.GetValue(value), $"{name}.{property.Name}")),
    };

    private static IEnumerable<PropertyInfo> Settable(Type type) =>
        type.GetProperties(BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance)
            .Where(property => property.CanWrite);

    private object Make(Type type)
    {
        var number = ++_next;
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type.IsEnum)
            return Enum.GetValues(type).Cast<object>().Last();
        if (type.IsPrimitive)
            return Convert.ChangeType(type == typeof(float) || type == typeof(double) ? number + 1 / 3.0 : number, type, null);
        if (type == typeof(string))
            return $"text {number} é";
        if (type == typeof(DateTimeOffset))
            return Examples.Noon.AddMicroseconds(number);
        if (type == typeof(TimeSpan))
            return TimeSpan.FromMicroseconds(number);
        if (type == typeof(ReadOnlyMemory<byte>))
            return new ReadOnlyMemory<byte>([1, (byte)number]);
        return type.IsGenericType ? MakeCollection(type) : MakeRecord(type);
    }

    private object MakeCollection(Type type)
    {
        var collection = type.GetField("Empty")!.GetValue(null)!;
        var item = type.GenericTypeArguments[0];
        for (var i = 0; i < 2; i++)
            collection = type.GetMethod("Add", [item])!.Invoke(collection, [Make(item)])!;
        return collection;
    }

    private object MakeRecord(Type type)
    {
        var constructor = type.GetConstructors().MaxBy(candidate => candidate.GetParameters().Length)!;
        var record = constructor.Invoke([.. constructor.GetParameters().Select(parameter => Make(parameter.ParameterType))]);
        foreach (var property in Settable(type))
        {
            var mayBeNull = new NullabilityInfoContext().Create(property).ReadState == NullabilityState.Nullable;
            property.SetValue(record, withNulls && mayBeNull ? null : Make(property.PropertyType));
        }

        return record;
    }
}
