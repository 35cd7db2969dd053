using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;
using WmsActors.ControlRoom.Access;
using WmsActors.Pipeline.Reading;

namespace WmsActors.ControlRoom.Api;

/// <summary>What the OpenAPI document says beyond the routes themselves: the token, errors, and the rows of tables.</summary>
internal static class ApiDocument
{
    private const string TokenScheme = "token";

    public static void Configure(OpenApiOptions options)
    {
        options.CreateSchemaReferenceId =
            type => OpenApiOptions.CreateDefaultSchemaReferenceId(type)?.Replace("Shape", "", StringComparison.Ordinal);
        options.AddDocumentTransformer(DescribeAsync);
        options.AddOperationTransformer(DescribeAsync);
        options.AddSchemaTransformer(DescribeAsync);
    }

    private static Task DescribeAsync(OpenApiDocument document, OpenApiDocumentTransformerContext _, CancellationToken token)
    {
        document.Info = new() { Title = "WmsActors", Version = PlantRoutes.Version };
        (document.Components ??= new()).SecuritySchemes = new Dictionary<string, IOpenApiSecurityScheme>
        {
            [TokenScheme] = new OpenApiSecurityScheme
            {
                Type = SecuritySchemeType.Http,
                Scheme = "bearer",
                Description = "Needed for every change, and beyond loopback for reading too.",
            },
        };
        return Task.CompletedTask;
    }

    private static async Task DescribeAsync(
        OpenApiOperation operation, OpenApiOperationTransformerContext context, CancellationToken cancellation)
    {
        var problem = await context.GetOrCreateSchemaAsync(typeof(ProblemDetails), null, cancellation);
        context.Document!.AddComponent(nameof(ProblemDetails), problem);
        (operation.Responses ??= [])["default"] = new OpenApiResponse
        {
            Description = "A failure, whose 'detail' names the cause.",
            Content = new Dictionary<string, OpenApiMediaType>
            {
                ["application/problem+json"] =
                    new() { Schema = new OpenApiSchemaReference(nameof(ProblemDetails), context.Document) },
            },
        };
        if (context.Description.ActionDescriptor.EndpointMetadata.OfType<IAllowAnonymous>().Any())
            return;
        operation.Security = [new() { [new OpenApiSecuritySchemeReference(TokenScheme, context.Document)] = [] }];
        if (AccessGuard.IsReading(context.Description.HttpMethod!))
            operation.Security.Add([]);
    }

    private static Task DescribeAsync(OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken _)
    {
        if (context.JsonTypeInfo.Type == typeof(StepShape))
            schema.AdditionalProperties = new OpenApiSchema { Type = JsonSchemaType.Number | JsonSchemaType.Null };
        if (context.JsonTypeInfo.Type == typeof(EventShape))
        {
            schema.Properties = EventRecord.Columns.ToDictionary(
                column => column.Name, IOpenApiSchema (column) => Of(column.Name, column.Type));
        }

        return Task.CompletedTask;
    }

    private static OpenApiSchema Of(string name, Type type) => name == "reasons"
        ? new OpenApiSchema { Type = JsonSchemaType.Array | JsonSchemaType.Null, Items = Of("", type) }
        : new OpenApiSchema
        {
            Format = type == typeof(DateTime) ? "date-time" : null,
            Type = JsonSchemaType.Null | Type.GetTypeCode(type) switch
            {
                TypeCode.Int64 => JsonSchemaType.Integer,
                TypeCode.Double => JsonSchemaType.Number,
                TypeCode.Boolean => JsonSchemaType.Boolean,
                _ => JsonSchemaType.String,
            },
        };
}
