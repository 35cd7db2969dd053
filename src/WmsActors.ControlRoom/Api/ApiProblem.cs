using Microsoft.AspNetCore.Http;
using WmsActors.Formats.Text;

namespace WmsActors.ControlRoom.Api;

/// <summary>Thrown by a route to answer with problem details (RFC 9457), whose <c>detail</c> is the message.</summary>
/// <remarks>An <see cref="Formats.InputException"/> does the same with status 400.</remarks>
internal sealed class ApiProblem(int status, string message) : Exception(message)
{
    public int Status => status;

    public static ApiProblem BadRequest(string message) => new(StatusCodes.Status400BadRequest, message);

    /// <param name="kind">What was looked for, such as "path".</param>
    public static ApiProblem Unknown(string kind, string name, IEnumerable<string> known) =>
        new(StatusCodes.Status404NotFound, $"There is no {kind} {Wording.Quoted(name)}.{Wording.Suggestion(name, known)}");

    public static ApiProblem Unavailable(string message) => new(StatusCodes.Status503ServiceUnavailable, message);
}
