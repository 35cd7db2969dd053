using System.Net;

namespace WmsActors.Plant.Model;

/// <summary>How an instrument on the network is reached.</summary>
public sealed record InstrumentLink(string Host, int Port)
{
    /// <summary>How long a connection or a reply may take.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(3);

    /// <summary>How its serial number must end, so that two of a kind cannot be swapped; null for any.</summary>
    public string? Serial { get; init; }

    public bool IsLoopback => IPAddress.TryParse(Host, out var address)
        ? IPAddress.IsLoopback(address)
        : Host.Equals("localhost", StringComparison.OrdinalIgnoreCase);

    public string Address => Host.Contains(':', StringComparison.Ordinal) ? $"[{Host}]:{Port}" : $"{Host}:{Port}";
}
