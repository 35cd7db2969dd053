using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Http;
using WmsActors.Formats;

namespace WmsActors.ControlRoom.Api;

/// <summary>Lets a few costly requests run at once, each for a limited time, so that measurement keeps its processors.</summary>
internal sealed class QueryGate(HttpLimits limits, TimeProvider time) : IEndpointFilter, IDisposable
{
    private readonly ConcurrencyLimiter _turns = new(new() { PermitLimit = limits.Queries, QueueLimit = limits.WaitingQueries });

    public async ValueTask<object?> InvokeAsync(EndpointFilterInvocationContext invocation, EndpointFilterDelegate next)
    {
        var context = invocation.HttpContext;
        var clientGone = context.RequestAborted;
        using var deadline = new CancellationTokenSource(limits.QueryTimeout, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(deadline.Token, clientGone);
        context.RequestAborted = either.Token;
        try
        {
            using var turn = await _turns.AcquireAsync(1, either.Token);
            if (turn.IsAcquired)
                return await next(invocation);

            context.Response.Headers.RetryAfter = "2";
            throw new ApiProblem(StatusCodes.Status429TooManyRequests,
                $"Queries are at their limit of {limits.Queries} running and {limits.WaitingQueries} waiting. Ask again.");
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested && !context.Response.HasStarted)
        {
            throw ApiProblem.Unavailable($"The query took over {limits.QueryTimeout.TotalSeconds} s. Ask for a shorter time.");
        }
        catch (InputException damage)
        {
            // A query has been checked before the journal sees it, so the fault is the journal's.
            throw new ApiProblem(StatusCodes.Status500InternalServerError, damage.Message);
        }
        finally
        {
            context.RequestAborted = clientGone;
        }
    }

    public void Dispose() => _turns.Dispose();
}
