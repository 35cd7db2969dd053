using System.ComponentModel;

namespace WmsActors.ControlRoom.Api;

// These describe to OpenAPI what ResultJson, PathJson and AlarmJson write. A test holds real answers against them.

[Description("One measurement. A value that is not known is null.")]
internal record ResultShape(
    string Path,
    [property: Description("When the last sample was taken.")] DateTime? Time,
    string? Run,
    [property: Description("With path and run, it identifies the measurement.")] long? Sequence,
    string? Method,
    [property: Description("After NAMUR NE 107: good, maintenance, out_of_spec, check or failure.")] string Status,
    [property: Description("Why it is not good, the worst first.")] string[] Reasons,
    double? TemperatureK,
    double? TemperatureSdK,
    [property: Description("By species.")] Dictionary<string, double?> MoleFraction,
    Dictionary<string, double?> MoleFractionSd,
    double? PressureAtm,
    LaserShape[] Lasers,
    int FramesUsed,
    int FramesRejected,
    bool? Simulated);

internal sealed record LaserShape(
    string Name,
    double? AreaPerCm,
    double? FwhmPerCm,
    double? ModulationIndex,
    double? Transmission,
    [property: Description("The central peak of each order.")] Dictionary<string, double?> Harmonics);

[Description("A path's latest measurement. When it is stale, the status is failure, the reason stale, and the values are null.")]
internal sealed record PathShape : ResultShape
{
    public PathShape(ResultShape result)
        : base(result)
    {
    }

    public required string Station { get; init; }

    [Description("The measurement's place among all of the path's, from 1.")]
    public required long Counter { get; init; }

    public required double? AgeS { get; init; }

    public required bool Stale { get; init; }

    [Description("Null while the plant file's pressure is in force.")]
    public required double? LivePressureAtm { get; init; }

    [Description("Why no result follows, if the station has said.")]
    public required InterruptionShape? Interruption { get; init; }
}

internal sealed record InterruptionShape(DateTime Time, string Cause, string Detail);

internal sealed record AlarmShape(
    string Path,
    string Alarm,
    [property: Description("unacknowledged, acknowledged, cleared_unacknowledged or normal.")] string State,
    bool Active,
    bool Acknowledged,
    string Condition,
    [property: Description("The value that raised it.")] double? Value,
    DateTime RaisedAt,
    DateTime? ClearedAt,
    DateTime? AcknowledgedAt,
    string? AcknowledgedBy);

[Description("One step of a trend. For each quantity, such as temperature_k, it also has NAME.min, NAME.mean and NAME.max.")]
internal sealed record StepShape(
    string Path,
    [property: Description("The start of the step.")] DateTime Time,
    long Measurements,
    [property: Description("The share of the step that valid measurements cover.")] double Availability,
    bool Simulated);

[Description("Something other than a measurement that happened to a path. What does not apply to its kind is null.")]
internal sealed record EventShape;
