namespace WmsActors.ControlRoom;

/// <summary>What clients together may ask of one node. docs/api.md states each.</summary>
internal sealed record HttpLimits
{
    public const int RequestBodyBytes = 4096;

    public static readonly TimeSpan HeadersTimeout = TimeSpan.FromSeconds(10);
    public static readonly TimeSpan IdleTimeout = TimeSpan.FromSeconds(60);

    public int Connections { get; init; } = 256;

    public int Streams { get; init; } = 64;

    /// <summary>Reads of the journal that run at once.</summary>
    public int Queries { get; init; } = 2;

    public int WaitingQueries { get; init; } = 32;

    /// <summary>How long a client may leave one piece of an answer untaken.</summary>
    public TimeSpan WriteTimeout { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>For a whole query, with its wait for a turn.</summary>
    public TimeSpan QueryTimeout { get; init; } = TimeSpan.FromMinutes(2);
}
