package dev.partwise.platform.http;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.HexFormat;

/** The IP address under which a client's requests are counted. */
public final class ClientAddress {
    private ClientAddress() {}

    /** An IPv6 address is cut to its /64, since one customer usually has all of that. */
    public static String of(String remoteAddress) {
        if (!remoteAddress.matches("[\\p{XDigit}.]*:[\\p{XDigit}:.]*(%.*)?")) {
            return remoteAddress;
        }
        try {
            // The brackets prevent a DNS lookup.
            InetAddress address = InetAddress.getByName("[" + remoteAddress.replaceFirst("%.*", "") + "]");
            return address instanceof Inet6Address
                    ? HexFormat.of().formatHex(address.getAddress(), 0, 8)
                    : address.getHostAddress();
        } catch (UnknownHostException e) {
            return remoteAddress;
        }
    }
}
