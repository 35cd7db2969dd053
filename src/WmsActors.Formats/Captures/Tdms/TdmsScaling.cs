using System.Globalization;
using System.Text.RegularExpressions;
using WmsActors.Formats.Captures.Arrays;

namespace WmsActors.Formats.Captures.Tdms;

/// <summary>
/// The chain of scales from a channel's stored values to its unit. One that cannot be followed is never left out.
/// </summary>
internal sealed partial class TdmsScaling
{
    private const uint StoredValues = 0xFFFFFFFF;
    private const int MaxScales = 32;
    private const int MaxTerms = 65_536;

    private readonly TdmsObject _channel;
    private readonly TdmsObject _owner;
    private readonly Func<uint?, ValueCursor> _stored;
    private int _scalesUsed;

    /// <param name="lineage">The channel, its group and the file: the first that defines scales holds them.</param>
    /// <param name="stored">Opens the stored values, or those of one DAQmx scaler.</param>
    public TdmsScaling(TdmsObject channel, IEnumerable<TdmsObject> lineage, Func<uint?, ValueCursor> stored)
    {
        (_channel, _stored) = (channel, stored);
        _owner = lineage.FirstOrDefault(item => ScaleCount(item) > 0, channel);
        var isFinal = new[] { channel, _owner }.Any(item => item.Properties.GetValueOrDefault("NI_Scaling_Status") is "scaled");
        Open = channel.Count == 0 ? () =>
            stored(null) : Output(isFinal || ScaleCount(_owner) == 0 ? StoredValues : ScaleCount(_owner) - 1);
    }

    /// <summary>Why the channel cannot be read, or null.</summary>
    public string? Problem { get; private set; }

    public Func<ValueCursor> Open { get; }

    private static uint ScaleCount(TdmsObject item) => (uint)(item.Number("NI_Number_Of_Scales") ?? item.Properties.Keys
        .Select(name => ScaleType().Match(name)).Where(match => match.Success)
        .Select(match => double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture) + 1).DefaultIfEmpty().Max());

    private Func<ValueCursor> Output(uint scale)
    {
        if (++_scalesUsed > MaxScales)
            return Refuse("scales that refer to each other in a circle");
        if (scale == StoredValues || _owner.Properties.GetValueOrDefault($"NI_Scale[{scale}]_Scale_Type") is not string type)
            return Raw(scale);

        var prefix = $"NI_Scale[{scale}]_{type}_";
        Func<ValueCursor> Input(string key = "Input_Source") =>
            Output(_owner.Number(prefix + key) is >= 0 and var source ? (uint)source : StoredValues);
        return type switch
        {
            "Linear" => Mapped(Input(), Polynomial([Number(prefix + "Y_Intercept"), Number(prefix + "Slope")])),
            "Polynomial" => Mapped(Input(), Polynomial(Numbers(prefix + "Coefficients", usualCount: 4))),
            "Table" => Mapped(Input(), Table(Numbers(prefix + "Pre_Scaled_Values", 0), Numbers(prefix + "Scaled_Values", 0))),
            "Add" => Combined(Input("Left_Operand_Input_Source"), Input("Right_Operand_Input_Source"), leftSign: 1),
            "Subtract" => Combined(Input("Left_Operand_Input_Source"), Input("Right_Operand_Input_Source"), leftSign: -1),
            "AdvancedAPI" => Input(),
            _ => Refuse($"a {type} scale, which is not applied here"),
        };
    }

    // A scale without a type stands for the DAQmx scaler of that number.
    private Func<ValueCursor> Raw(uint scale)
    {
        var scalers = _channel.Index!.Scalers;
        if (scalers.Any(scaler => scaler.Type is null))
            return Refuse("time stamps");
        if (scalers.Any(scaler => scaler.Id == scale))
            return () => _stored(scale);
        var isPlain = _channel.Index.Type != TdmsTypes.DaqmxRaw;
        return scalers.Length <= 1 && (scale == StoredValues || (isPlain && scale == 0)) ? () =>
            _stored(null) : Refuse("a scale that the file does not describe");
    }

    private static Func<double, double> Polynomial(double[] coefficients) => x =>
    {
        var sum = 0.0;
        for (var k = coefficients.Length - 1; k >= 0; k--)
            sum = sum * x + coefficients[k];
        return sum;
    };

    private Func<double, double> Table(double[] inputs, double[] outputs)
    {
        if (inputs.Length != outputs.Length || inputs.Length < 2)
        {
            Refuse("a table scale whose columns do not match");
            return x => x;
        }

        Array.Sort(inputs, outputs);
        return x =>
        {
            var found = Array.BinarySearch(inputs, x);
            var above = Math.Clamp(found < 0 ? ~found : found, 1, inputs.Length - 1);
            return double.Lerp(
                outputs[above - 1],
                outputs[above],
                Math.Clamp((x - inputs[above - 1]) / (inputs[above] - inputs[above - 1]), 0, 1));
        };
    }

    private static Func<ValueCursor> Mapped(Func<ValueCursor> open, Func<double, double> map) => () =>
    {
        var input = open();
        return values =>
        {
            var count = input(values);
            foreach (ref var value in values[..count])
                value = map(value);
            return count;
        };
    };

    private static Func<ValueCursor> Combined(Func<ValueCursor> openLeft, Func<ValueCursor> openRight, int leftSign) => () =>
    {
        var (left, right) = (openLeft(), openRight());
        return values =>
        {
            var lefts = new double[values.Length];
            var count = Math.Min(left(lefts), right(values));
            for (var i = 0; i < count; i++)
                values[i] += leftSign * lefts[i];
            return count;
        };
    };

    private double Number(string property)
    {
        if (_owner.Number(property) is null)
            Refuse($"a scale that lacks {property}");
        return _owner.Number(property) ?? 0;
    }

    private double[] Numbers(string property, int usualCount) =>
        [.. Enumerable.Range(0, (int)Math.Clamp(_owner.Number(property + "_Size") ?? usualCount, 1, MaxTerms))
            .TakeWhile(_ => Problem is null).Select(k => Number($"{property}[{k}]"))];

    private Func<ValueCursor> Refuse(string problem)
    {
        Problem ??= problem;
        return () => throw new InvalidOperationException($"The channel has {problem}.");
    }

    [GeneratedRegex(@"^NI_Scale\[([0-9]{1,6})\]_Scale_Type$")]
    private static partial Regex ScaleType();
}
