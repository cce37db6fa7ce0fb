package dev.partwise.hook.api;

/** Runs before routing and access control. */
public interface RequestHook extends Hook {
    /**
     * Looks at the request, changes it, or answers it.
     *
     * @throws Exception the client gets a 500 and the request goes no further
     */
    void onRequest(HookRequest request) throws Exception;
}
