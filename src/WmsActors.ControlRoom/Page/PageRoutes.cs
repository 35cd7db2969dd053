using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticFiles;
using Microsoft.Net.Http.Headers;

namespace WmsActors.ControlRoom.Page;

/// <summary>
/// The page's files, from inside the assembly, and the two routes that only the page uses. None is part of the API.
/// </summary>
internal static class PageRoutes
{
    private const string ResourcePrefix = "page/";

    public static void Map(IEndpointRouteBuilder routes, RecentValues recent)
    {
        var page = routes.MapGroup("").ExcludeFromDescription();
        page.MapGet("/page/recent", recent.Read);

        // Like any change it needs the token, so the page learns from it whether the token is right.
        page.MapPost("/page/sign-in", Results.NoContent);

        var assembly = typeof(PageRoutes).Assembly;
        var files = assembly.GetManifestResourceNames().Where(name => name.StartsWith(ResourcePrefix, StringComparison.Ordinal))
            .ToDictionary(name => name[ResourcePrefix.Length..].Replace('\\', '/'), name => new Lazy<IResult>(() => Load(name)));

        // The files hold nothing of the plant, and the sign-in form is among them.
        page.MapMethods("/", [HttpMethods.Get, HttpMethods.Head], (HttpResponse response) => Serve("index.html", response))
            .AllowAnonymous();
        page.MapGet("/page/{**file}", Serve).AllowAnonymous();

        IResult Serve(string file, HttpResponse response)
        {
            response.Headers.CacheControl = "no-cache";
            return files.GetValueOrDefault(file)?.Value ?? Results.NotFound();
        }
    }

    private static IResult Load(string resource)
    {
        using var stream = typeof(PageRoutes).Assembly.GetManifestResourceStream(resource)!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        var type = new FileExtensionContentTypeProvider().TryGetContentType(resource, out var known) ? known : "text/plain";
        return Results.Bytes(bytes, $"{type}; charset=utf-8",
            entityTag: new EntityTagHeaderValue($"\"{Convert.ToHexStringLower(SHA256.HashData(bytes), 0, 8)}\""));
    }
}
