package dev.partwise.hook.api;

/** Runs once for every response, just before its status and headers are sent. */
public interface ResponseHook extends Hook {
    /**
     * Looks at the response or changes it. The request can no longer be changed.
     *
     * @throws Exception it is logged, and this hook's changes are dropped
     */
    void onResponse(HookRequest request, HookResponse response) throws Exception;
}
