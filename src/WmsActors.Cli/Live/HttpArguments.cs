using System.CommandLine;
using WmsActors.ControlRoom;
using WmsActors.Formats;

namespace WmsActors.Cli.Live;

/// <summary>The options of <c>wms run</c> that say how the page and the API are served.</summary>
internal sealed class HttpArguments
{
    private readonly Option<string?> _url = new("--http")
    {
        Description = $"The address of the page, the API and the metrics; by default {HttpOptions.DefaultUrl}.",
        HelpName = "url|off",
    };
    private readonly Option<string?> _tls = new("--http-tls")
    {
        Description = "For an https address: the folder with tls.crt and tls.key.",
        HelpName = "dir",
    };
    private readonly Option<string?> _tokenFile = new("--http-token-file")
    {
        Description = $"The token for signing in; else {HttpOptions.TokenVariable}, else one that is made in the data folder.",
        HelpName = "file",
    };

    public IEnumerable<Option> Options => [_url, _tls, _tokenFile];

    /// <summary>Null for <c>--http off</c>.</summary>
    public HttpOptions? Read(ParseResult arguments)
    {
        var options = new HttpOptions
        {
            Url = arguments.GetValue(_url),
            TlsDirectory = arguments.GetValue(_tls),
            TokenFile = arguments.GetValue(_tokenFile),
            Token = Environment.GetEnvironmentVariable(HttpOptions.TokenVariable) is { Length: > 0 } token ? token : null,
        };
        return options switch
        {
            { Url: not "off" } => options,
            { TlsDirectory: null, TokenFile: null } => null,
            _ => throw new InputException($"{_tls.Name} and {_tokenFile.Name} do nothing with --http off. Leave them out."),
        };
    }
}
