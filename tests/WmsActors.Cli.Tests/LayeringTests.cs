using System.Reflection;
using System.Reflection.Emit;

namespace WmsActors.Cli.Tests;

public class LayeringTests
{
    private static readonly string[] Layers =
        ["Spectroscopy", "Signals", "Formats", "Plant", "Instruments", "Pipeline", "ControlRoom"];

    private static readonly Dictionary<short, OpCode> Instructions =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!).ToDictionary(code => code.Value);

    [Fact]
    public void A_project_uses_only_those_above_it() => Assert.All(Layers.Index(), layer => Assert.DoesNotContain(
        UsedBy(layer.Item), used => Layers.Skip(layer.Index).Any(lower => used == $"WmsActors.{lower}")));

    [Fact]
    public void Only_the_pipeline_uses_Akka() =>
        Assert.Equal(["Pipeline"], Layers.Where(layer => UsedBy(layer).Contains("Akka")));

    [Fact]
    public void Drivers_use_no_emulator_or_simulation()
    {
        string[] standIns = ["WmsActors.Instruments.Emulators", "WmsActors.Instruments.Simulation"];
        Assert.DoesNotContain(NamespacesUsedIn("WmsActors.Instruments.Drivers"), standIns.Contains);
        Assert.Contains(standIns[1], NamespacesUsedIn(standIns[0]));
    }

    // These share an assembly, so it is their instructions that have to be read.
    private static IEnumerable<string?> NamespacesUsedIn(string folder)
    {
        const BindingFlags All = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static
            | BindingFlags.DeclaredOnly;
        return Assembly.Load("WmsActors.Instruments").GetTypes()
            .Where(type => type.Namespace?.StartsWith(folder, StringComparison.Ordinal) == true)
            .SelectMany(type => type.GetMethods(All).Concat<MethodBase>(type.GetConstructors(All)))
            .SelectMany(MembersUsedBy)
            .Select(member => (member as Type ?? member.DeclaringType)?.Namespace);
    }

    private static IEnumerable<MemberInfo> MembersUsedBy(MethodBase method)
    {
        var code = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (var at = 0; at < code.Length;)
        {
            var operand = Instructions[code[at] == 0xFE ? (short)(code[at++] << 8 | code[at++]) : code[at++]].OperandType;
            if (operand is OperandType.InlineField or OperandType.InlineMethod or OperandType.InlineTok or OperandType.InlineType)
            {
                yield return method.Module.ResolveMember(BitConverter.ToInt32(code, at),
                    method.DeclaringType!.GetGenericArguments(), method.IsGenericMethod ? method.GetGenericArguments() : null)!;
            }

            at += operand switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + 4 * BitConverter.ToInt32(code, at),
                _ => 4,
            };
        }
    }

    private static string?[] UsedBy(string layer) =>
        [.. Assembly.Load($"WmsActors.{layer}").GetReferencedAssemblies().Select(reference => reference.Name)];
}
