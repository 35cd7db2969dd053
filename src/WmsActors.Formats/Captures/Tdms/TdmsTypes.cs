using WmsActors.Formats.Captures.Arrays;

namespace WmsActors.Formats.Captures.Tdms;

/// <summary>The type codes of TDMS.</summary>
internal static class TdmsTypes
{
    public const uint Void = 0;
    public const uint Text = 0x20;
    public const uint TimeStamp = 0x44;
    public const uint DaqmxRaw = 0xFFFFFFFF;

    private const uint ComplexSingle = 0x08000C;
    private const uint ComplexDouble = 0x10000D;

    public static NumberType? NumberOf(uint code) => code switch
    {
        >= 1 and <= 4 => new(NumberKind.Signed, 1 << (int)(code - 1)),
        >= 5 and <= 8 => new(NumberKind.Unsigned, 1 << (int)(code - 5)),
        0x09 or 0x19 => new(NumberKind.Float, 4),
        0x0A or 0x1A => new(NumberKind.Float, 8),
        0x0B or 0x1B => new(NumberKind.Float, 10),
        0x21 => new(NumberKind.Unsigned, 1),
        _ => null,
    };

    /// <summary>DAQmx numbers its types otherwise.</summary>
    public static NumberType? DaqmxNumberOf(uint code) => code switch
    {
        <= 7 => new(code % 2 == 0 ? NumberKind.Unsigned : NumberKind.Signed, 1 << (int)(code / 2)),
        8 => new(NumberKind.Float, 4),
        9 => new(NumberKind.Float, 8),
        _ => null,
    };

    /// <summary>Null for text, whose width varies, and for unknown codes.</summary>
    public static int? BytesOf(uint code) => code switch
    {
        Void => 0,
        ComplexSingle => 8,
        ComplexDouble or TimeStamp => 16,
        _ => NumberOf(code)?.Bytes,
    };

    /// <summary>What a channel of this type holds, if not real numbers.</summary>
    public static string? OtherContent(uint code) => code switch
    {
        Text => "text",
        TimeStamp => "time stamps",
        ComplexSingle or ComplexDouble => "complex numbers",
        _ => null,
    };
}
