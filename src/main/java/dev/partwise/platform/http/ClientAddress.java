package dev.partwise.platform.http;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.HexFormat;

/** The address by which a caller is counted. */
public final class ClientAddress {
    private ClientAddress() {}

    /** One IPv6 customer has a whole /64. */
    public static String of(String remoteAddress) {
        if (!remoteAddress.matches("[\\p{XDigit}.]*:[\\p{XDigit}:.]*(%.*)?")) {
            return remoteAddress;
        }
        try {
            // In brackets it is never looked up as a name.
            InetAddress address = InetAddress.getByName("[" + remoteAddress.replaceFirst("%.*", "") + "]");
            return address instanceof Inet6Address
                    ? HexFormat.of().formatHex(address.getAddress(), 0, 8)
                    : address.getHostAddress();
        } catch (UnknownHostException e) {
            return remoteAddress;
        }
    }
}
