using Microsoft.Extensions.Logging;

namespace WmsActors.ControlRoom;

/// <summary>All that the web server says to the node's operator. Requests are not logged, and the token never is.</summary>
internal static partial class HttpLog
{
    [LoggerMessage(LogLevel.Information, "the control room is at {Url}; its token, for signing in, is in {Source}")]
    public static partial void Serving(this ILogger log, string url, string source);

    [LoggerMessage(LogLevel.Warning, "the default HTTP port is taken, perhaps by another node, so this one took port {Port}")]
    public static partial void DefaultPortTaken(this ILogger log, int port);

    [LoggerMessage(LogLevel.Warning,
        "HTTP is served beyond loopback without TLS, so the network can read the token. Give an https address and --http-tls")]
    public static partial void TokenInClear(this ILogger log);

    [LoggerMessage(LogLevel.Warning, "nobody can sign in until the node restarts with a usable token: {Reason}")]
    public static partial void NoToken(this ILogger log, string reason);

    [LoggerMessage(LogLevel.Warning, "other wms commands will not find this node through its data folder: {Reason}")]
    public static partial void EndpointUnpublished(this ILogger log, string reason);

    [LoggerMessage(LogLevel.Error, "the page and the API could not start; measurement goes on")]
    public static partial void NotServing(this ILogger log, Exception error);

    [LoggerMessage(LogLevel.Error, "{Route} failed")]
    public static partial void RequestFailed(this ILogger log, Exception error, string route);
}
