using System.Net;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;
using WmsActors.ControlRoom.Api;

namespace WmsActors.ControlRoom.Access;

/// <summary>Decides who may ask what. A route is guarded unless it is marked <c>AllowAnonymous</c>.</summary>
/// <remarks>
/// The token travels only in a header, never in a cookie, so a browser cannot be made to send it on another site's behalf.
/// </remarks>
internal sealed class AccessGuard(AccessToken token, bool listensOnLoopback)
{
    private const string Scheme = "Bearer ";

    private const string ContentSecurityPolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private static readonly string[] ProxyHeaders = ["Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP", "Via"];

    public static bool IsReading(string method) => HttpMethods.IsGet(method) || HttpMethods.IsHead(method);

    public Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        var (request, headers) = (context.Request, context.Response.Headers);
        headers.ContentSecurityPolicy = ContentSecurityPolicy;
        headers.XFrameOptions = "DENY";
        headers.XContentTypeOptions = "nosniff";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        headers["Referrer-Policy"] = "same-origin";
        headers.CacheControl = "no-store";

        if (IsFromAnotherSite(request))
            throw new ApiProblem(StatusCodes.Status403Forbidden, "Other sites' pages may not use this node.");
        if (context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is null && Refusal(request) is { } refusal)
        {
            headers.WWWAuthenticate = "Bearer realm=\"wms\"";
            throw new ApiProblem(StatusCodes.Status401Unauthorized, refusal);
        }

        return next(context);
    }

    private static bool IsFromAnotherSite(HttpRequest request)
    {
        var headers = request.Headers;
        if (IsReading(request.Method) && headers["Sec-Fetch-Dest"] == "document")
            return false; // A link that someone followed.
        if (headers["Sec-Fetch-Site"] is { Count: > 0 } site)
            return site != "same-origin" && site != "none";

        // Browsers send the two above only over TLS and to loopback.
        return headers.Origin is { Count: > 0 } origin
            && !(Uri.TryCreate(origin, UriKind.Absolute, out var from)
                && from.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase));
    }

    // Under any other name, the request came through a proxy or from a site that has pointed its name at loopback.
    private static bool IsLocal(HttpRequest request) =>
        (request.Host.Host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
            || (IPAddress.TryParse(request.Host.Host, out var address) && IPAddress.IsLoopback(address)))
        && !ProxyHeaders.Any(request.Headers.ContainsKey);

    private string? Refusal(HttpRequest request)
    {
        const string How = "Send it as 'Authorization: Bearer TOKEN'. 'wms run' says at its start where the token is.";
        if (request.Headers.Authorization is [{ } shown] && shown.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
            return token.Matches(shown[Scheme.Length..].Trim()) ? null : "That is not this node's token.";
        if (!IsReading(request.Method))
            return $"A change needs the node's token. {How}";
        return listensOnLoopback && IsLocal(request) ? null : $"Beyond loopback, reading needs the node's token. {How}";
    }
}
