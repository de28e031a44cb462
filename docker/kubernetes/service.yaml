apiVersion: v1
kind: Service
metadata:
  name: famid
spec:
  selector:
    app.kubernetes.io/name: famid
  ports:
    - name: http
      port: 6502
      targetPort: http
