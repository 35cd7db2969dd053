using System.Security.AccessControl;
using System.Security.Principal;

namespace WmsActors.ControlRoom.Access;

/// <summary>A file that only its owner can read, from its first byte on, and that appears whole.</summary>
internal static class PrivateFile
{
    public static void Write(string file, string line)
    {
        var draft = file + ".new";
        File.Delete(draft);
        using (var writer = new StreamWriter(Create(draft)))
            writer.Write(line + "\n");
        File.Move(draft, file, overwrite: true);
    }

    private static FileStream Create(string file)
    {
        if (!OperatingSystem.IsWindows())
        {
            return new(file, new FileStreamOptions
            {
                Mode = FileMode.CreateNew,
                Access = FileAccess.Write,
                UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite,
            });
        }

        using var user = WindowsIdentity.GetCurrent();
        var security = new FileSecurity();
        security.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
        security.AddAccessRule(new(user.User!, FileSystemRights.FullControl, AccessControlType.Allow));
        return new FileInfo(file).Create(
            FileMode.CreateNew, FileSystemRights.Write, FileShare.None, bufferSize: 4096, FileOptions.None, security);
    }
}
