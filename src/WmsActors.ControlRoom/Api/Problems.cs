using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using WmsActors.Formats;
using WmsActors.Pipeline.Journal;

namespace WmsActors.ControlRoom.Api;

/// <summary>Turns every failure of a request into problem details that name the cause.</summary>
internal sealed class Problems(ILogger log)
{
    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        var (response, clientGone) = (context.Response, context.RequestAborted);
        string? detail = null;
        try
        {
            await next(context);
        }
        catch (Exception error)
        {
            var isHangUp = clientGone.IsCancellationRequested || (response.HasStarted && error is OperationCanceledException);
            var known = Explain(error);
            if (known is null && !isHangUp)
                log.RequestFailed(error, context.GetEndpoint()?.DisplayName ?? "a request");

            // Half an answer must not pass for a whole one.
            if (isHangUp || response.HasStarted)
            {
                context.Abort();
                return;
            }

            (response.StatusCode, detail) =
                known ?? (StatusCodes.Status500InternalServerError, "The node failed to answer. Its log has the cause.");
        }

        if (response is { HasStarted: false, StatusCode: >= 400 })
        {
            response.Headers.ContentDisposition = default;
            await Results.Problem(detail ?? Explain(context), statusCode: response.StatusCode).ExecuteAsync(context);
        }
    }

    private static (int, string)? Explain(Exception error) => error switch
    {
        ApiProblem problem => (problem.Status, problem.Message),
        InputException => (StatusCodes.Status400BadRequest, error.Message),
        BadHttpRequestException { InnerException: JsonException json } bad =>
            (bad.StatusCode, $"The body is not the JSON that /openapi.json describes: {json.Message}"),
        BadHttpRequestException bad => (bad.StatusCode, bad.Message),
        JournalAwayException or TimeoutException => (StatusCodes.Status503ServiceUnavailable, error.Message),
        _ => null,
    };

    // What the framework answers with a bare status.
    private static string? Explain(HttpContext context) => context.Response.StatusCode switch
    {
        StatusCodes.Status404NotFound => "There is no such route. /openapi.json lists them.",
        StatusCodes.Status405MethodNotAllowed => $"This route takes {context.Response.Headers.Allow}.",
        StatusCodes.Status413PayloadTooLarge => $"A body may have at most {HttpLimits.RequestBodyBytes} bytes.",
        StatusCodes.Status415UnsupportedMediaType => "Send the body with 'Content-Type: application/json'.",
        _ => null,
    };
}
